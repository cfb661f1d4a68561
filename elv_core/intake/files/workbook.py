"""Sheets from xlsx, xls and ods files."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

from elv_core.errors import InputError, Remark
from elv_core.intake.files.sheet import Sheet, filled_rows
from elv_core.intake.files.source import MEGABYTE
from elv_core.limits import MAX_UNPACKED_MB

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_READER = Path(__file__).with_name("workbook_process.py")
_MOST_SECONDS = 60
_BASE_MEMORY = 256 * MEGABYTE
_MEMORY_A_BYTE = 8  # of the unpacked workbook

_FAILURES = {
    "password": "The workbook has a password. Save a copy without one.",
    "damaged": "The file is damaged, or is not a workbook. Open it in your spreadsheet and save it as xlsx or CSV.",
    "too large": (
        "The workbook is damaged, or a sheet has a stray cell very far from the table (Ctrl+End leads to it). "
        "Delete that cell, or copy the table to a new workbook."
    ),
}
# What a reader of cells cannot see, though the person who saved the file does.
_UNSEEN = {
    re.compile(rb'<row [^>]*hidden="(?:1|true)"|<table:table-row [^>]*table:visibility="(?:collapse|filter)"'): (
        "The workbook has hidden or filtered rows. They are read like the others."
    ),
    re.compile(rb"<strike(?: val=\"(?:1|true)\")? ?/>"): "The workbook has struck-out text. It is read like the rest.",
    re.compile(rb'<c [^>]*t="e"|calcext:value-type="error"'): (
        "The workbook has cells with errors, such as #N/A. They are read as empty."
    ),
    re.compile(rb'<c r="\w+"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'): (
        "The workbook has formulas with no saved result. They are read as empty."
    ),
}


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(content: bytes, most_rows: int) -> list[Sheet]:
    """The sheets that are not hidden."""
    unpacked, remarks = _inspect(content) if content.startswith(_ZIP) else (4 * len(content), ())
    memory = _BASE_MEMORY + _MEMORY_A_BYTE * unpacked
    command = [sys.executable, "-P", str(_READER), str(memory), str(most_rows)]
    try:
        output = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=True).stdout
    except subprocess.SubprocessError as error:
        raise InputError(_FAILURES["too large"]) from error
    answer = json.loads(output)
    if "failure" in answer:
        raise InputError(_FAILURES[answer["failure"]])
    return [Sheet(name, filled_rows(rows, most_rows), remarks=remarks) for name, rows in answer["sheets"].items()]


def _inspect(content: bytes) -> tuple[int, tuple[Remark, ...]]:
    """The unpacked size, and warnings about whatever the cells do not show."""
    found: set[str] = set()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
            if unpacked > MAX_UNPACKED_MB * MEGABYTE:
                raise InputError(
                    f"Unpacked, the workbook is larger than the limit of {MAX_UNPACKED_MB} MB. "
                    "Copy the rows that you need to a new one."
                )
            # Reading every part to its end also catches one that understates its size: its checksum fails.
            for part in archive.infolist():
                with archive.open(part) as file:
                    while piece := file.read(4 * MEGABYTE):
                        found.update(message for sign, message in _UNSEEN.items() if sign.search(piece))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(_FAILURES["damaged"]) from error
    return unpacked, tuple(Remark(message) for message in sorted(found))
