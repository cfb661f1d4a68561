"""A command's word on which column is which: `--column dealer=Site`."""

import difflib
import re
from collections.abc import Sequence

from elv_core.errors import InputError
from elv_core.intake.car_list.headings import COLUMNS, IGNORED
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.table import Answers, Table
from elv_core.intake.word_matching import key
from elv_core.language import _

_FIELDS = ("unused", *(field for field in COLUMNS if field not in IGNORED))


def chosen_columns(table: Table, choices: Sequence[str]) -> Answers:
    answers: dict[str, str] = {}
    for choice in choices:
        name, equals, heading = (part.strip() for part in choice.partition("="))
        if not (equals and heading):
            raise InputError(_('"{choice}" is not FIELD=HEADING. Write it as in --column dealer=Site.', choice=choice))
        field = _field(name)
        if answers.setdefault(_heading(table, heading), field) != field:
            raise InputError(_('The column "{name}" is given two fields. Keep one.', name=heading))
    return answers


def _field(name: str) -> str:
    known = {key(spelling): field for field in _FIELDS[1:] for spelling in (COLUMNS[field].french, field) if spelling}
    if key(name) in ("", "unused"):
        return ""
    if key(name) in known:
        return known[key(name)]
    if nearest := difflib.get_close_matches(name.lower(), _FIELDS, n=1):
        raise InputError(_('There is no field "{name}". Did you mean {nearest}?', name=name, nearest=nearest[0]))
    raise InputError(_('There is no field "{name}". Choose from {fields:commas}.', name=name, fields=_FIELDS))


def _heading(table: Table, typed: str) -> str:
    """A column with no heading, or with the same as another, goes by its letter."""
    lettered = re.compile(rf"Column {re.escape(typed.upper())}(?: of \d+)?|.* \(column {re.escape(typed.upper())}\)")
    for heading in table.headings:
        if key(heading) == key(typed) or lettered.fullmatch(heading):
            return heading
    raise InputError(
        _('The list has no column "{name}". Choose from {names}.', name=typed, names=quoted(table.headings))
    )
