"""A script that reads a workbook from standard input and prints its sheets as JSON.

Calamine lays each sheet out as a full rectangle, so a tiny file with one far cell can ask for gigabytes, and a
damaged one can abort the interpreter. Here that costs only this process. It imports nothing of the package, so
that it starts at once.
"""

import datetime
import io
import json
import sys
from typing import Any

import python_calamine as calamine


def cell_text(value: object) -> str:
    match value:
        case bool():
            return str(value).upper()
        case float():
            text = f"{value:.15g}"  # the digits that Excel keeps
            # Typed as 1.234, a price might be over a thousand. A real number leaves no such doubt.
            return f"{text}0" if len(text) == 5 and 1 <= value < 10 else text
        case datetime.datetime():
            rounded = value + datetime.timedelta(milliseconds=500)
            return rounded.isoformat(" ", "seconds")
        case datetime.time():
            return _clock(3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6)
        case datetime.timedelta():
            return _clock(value.total_seconds())
    return str(value)


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{second:02d}" if second else "")


def sheet_rows(sheet: calamine.CalamineSheet, most_rows: int) -> list[tuple[int, list[str]]]:
    """The rows that hold something. A cell merged down over several rows counts in each."""
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]
    merged = {(top, left): bottom for (top, left), (bottom, _) in sheet.merged_cell_ranges or () if bottom > top}
    carried: dict[int, tuple[int, str]] = {}
    rows = []
    for index, values in enumerate(sheet.iter_rows()):
        if values.count("") == len(values) or not "".join(map(str, values)).strip():
            continue
        cells = margin + [cell_text(value) for value in values]
        if merged:
            carried |= {left: (merged[index, left], cell) for left, cell in enumerate(cells) if (index, left) in merged}
            for left, (bottom, cell) in carried.items():
                cells[left] = cell if index <= bottom else cells[left]
        while cells and not cells[-1]:
            cells.pop()
        rows.append((index + 1, cells))
        if len(rows) > most_rows:
            break
    return rows


def read_sheets(content: bytes, most_rows: int) -> dict[str, Any]:
    try:
        workbook = calamine.load_workbook(io.BytesIO(content))
        shown = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet and sheet.visible == calamine.SheetVisibleEnum.Visible
        ]
        return {"sheets": {name: sheet_rows(workbook.get_sheet_by_name(name), most_rows) for name in shown}}
    except calamine.PasswordError:
        return {"failure": "password"}
    except calamine.CalamineError as error:
        return {"failure": "too large" if "limit exceeded" in str(error) else "damaged"}


def limit_memory(most_bytes: int) -> None:
    """Elsewhere the parent's watch is the only limit."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))


if __name__ == "__main__":
    limit_memory(int(sys.argv[1]))
    sys.stdout.write(json.dumps(read_sheets(sys.stdin.buffer.read(), int(sys.argv[2]))))
