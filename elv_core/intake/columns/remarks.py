"""Naming rows and columns in a warning or a fault."""

from collections.abc import Iterable, Sequence

from elv_core.errors import Remark
from elv_core.language import _, joined

_ROWS_NAMED = 8


def about_rows(numbers: Sequence[int], message: str, column: str | None = None) -> Remark:
    """What holds for several rows is said once."""
    if len(numbers) == 1:
        return Remark(message, numbers[0], column)
    named, more = tuple(numbers[:_ROWS_NAMED]), len(numbers) - _ROWS_NAMED
    if more > 0:
        return Remark(_("Rows {rows:commas} and {more:,} more: {message}", rows=named, more=more, message=message))
    return Remark(_("Rows {rows:commas}: {message}", rows=named, message=message))


def taxes_included(heading: str) -> Remark:
    return Remark(
        _('The prices under "{name}" include taxes, and the trucks’ costs do not. They are used as is.', name=heading)
    )


def quoted(names: Iterable[str]) -> str:
    return joined((_('"{name}"', name=name) for name in names), by="commas")
