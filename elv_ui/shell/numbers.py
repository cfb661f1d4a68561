"""Numbers as people type them, with a comma or a point, in a field or in a table's cell.

`st.number_input` and `NumberColumn` leave the reading to the browser, and an English one takes 2,50 for 250.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st
from streamlit.column_config import TextColumn

from elv_core.errors import InputError
from elv_core.intake.cells.numbers import number
from elv_core.language import _, current_language
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain

_DECIMALS_OR_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Number:
    """What a field or a column takes."""

    least: float = 0
    most: float = math.inf
    whole: bool = False  # it is then read as an `int`
    decimals: int = 0  # the fewest that are shown: 2 for a price
    optional: bool = False  # left empty, it is then read as None

    def write(self, value: float | None) -> str:
        if value is None:
            return ""
        units, fraction = f"{value + 0.0:.9f}".split(".")
        fraction = fraction.rstrip("0").ljust(self.decimals, "0")
        text = f"{units}{',' if current_language() == 'fr' else '.'}{fraction}" if fraction else units
        return f"{text}0" if self._is_ambiguous(text) else text

    def read(self, text: str) -> Any:
        """Like the reader's parsers, it raises a ValueError whose message follows the text."""
        figure = text.replace("$", "").replace("%", "").strip()
        if self.optional and not text.strip():
            return None
        if self._is_ambiguous(figure):
            whole, decimal = figure.replace(",", ""), figure.replace(",", ".")
            raise ValueError(_("can be read in two ways. Write {whole} or {decimal}.", whole=whole, decimal=decimal))
        value = number(figure)
        if self.whole and not value.is_integer():
            raise ValueError(_("is not a whole number."))
        if value < self.least:
            raise ValueError(_("is too low. Write {least} or more.", least=self.write(self.least)))
        if value > self.most:
            raise ValueError(_("is too high. Write {most} or less.", most=self.write(self.most)))
        return int(value) if self.whole else value

    def _is_ambiguous(self, figure: str) -> bool:
        return bool(_DECIMALS_OR_THOUSANDS.fullmatch(figure)) and (
            self.least <= number(figure.replace(",", "")) <= self.most
        )


def number_field(
    label: str,
    value: float | None,
    kind: Number,
    *,
    key: str,
    on_edit: Callable[[Any], object] | None = None,
    width: int | Literal["stretch"] = "stretch",
    **looks: Any,
) -> Callable[[], Any]:
    """A field for a number, which says under itself why it refuses what was typed. `looks` go to `st.text_input`.

    With `on_edit`, it mirrors a saved `value` and hands over each good edit. Without, `value` is only its first.
    The result gives the number now typed, in a callback too, or raises an InputError that names the field.
    """
    field: dict[str, Any] = {"key": key, "value": kind.write(value)}
    if on_edit:

        def differs(text: str) -> bool:
            return _fault(text, kind) is None and kind.write(kind.read(text)) != kind.write(value)

        field = mirroring(key, field["value"], lambda text: on_edit(kind.read(text)), differs=differs)
    with st.container(width=width, gap="xxsmall"):
        shown = st.text_input(label, autocomplete="off", required=not kind.optional, **field, **looks)
        if fault := _fault(shown or "", kind):
            st.markdown(f":red[:small[{plain(fault)}]]")

    def typed() -> Any:
        text = st.session_state.get(field["key"], shown) or ""
        if fault := _fault(text, kind):
            raise InputError(_("{field}: {fault}", field=label, fault=fault))
        return kind.read(text)

    return typed


@dataclass(frozen=True)
class NumberCells:
    """A column of numbers among those of an `st.data_editor`. The three functions below take such `columns`."""

    label: str
    kind: Number
    default: float | None = None
    help: str | None = None


def column_config(columns: Mapping[str, Any]) -> dict[str, Any]:
    def as_text(cells: NumberCells) -> Any:
        default, required = cells.kind.write(cells.default) or None, not cells.kind.optional
        return TextColumn(cells.label, help=cells.help, default=default, required=required, alignment="right")

    return dict(columns) | {name: as_text(cells) for name, cells in _numeric(columns).items()}


def written_rows(rows: Sequence[dict[str, Any]], columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The rows to give the table."""
    numeric = _numeric(columns)
    return [row | {name: cells.kind.write(row.get(name)) for name, cells in numeric.items()} for row in rows]


def read_rows(rows: Sequence[dict[str, Any]], columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The table's rows with their numbers, and without those left empty. An InputError names a cell that is wrong."""
    read = [dict(row) for row in rows]
    for position, row in enumerate(read, 1):
        for name, cells in _numeric(columns).items():
            text = row.pop(name, None) or ""
            if fault := _fault(text, cells.kind):
                raise InputError(_("Row {row}, {column}: {fault}", row=position, column=cells.label, fault=fault))
            if text.strip():
                row[name] = cells.kind.read(text)
    return read


def _numeric(columns: Mapping[str, Any]) -> dict[str, NumberCells]:
    return {name: column for name, column in columns.items() if isinstance(column, NumberCells)}


def _fault(text: str, kind: Number) -> str | None:
    try:
        kind.read(text)
    except ValueError as error:
        return _('"{text}" {fault}', text=text, fault=error.args[0]) if text.strip() else _("Write a number.")
    return None
