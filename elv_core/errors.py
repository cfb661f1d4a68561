"""The failures that a user can meet. Each message is written to be shown as it is."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Remark:
    """A fault or a warning about an input, placed where a spreadsheet would show it."""

    message: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        where = [f"row {self.row}"] if self.row else []
        where += [f'column "{self.column}"'] if self.column else []
        text = ", ".join(where)
        return f"{text[0].upper()}{text[1:]}: {self.message}" if text else self.message


class ElvError(Exception):
    """Any failure with a message for the user."""


class InputError(ElvError):
    """A list, a setting or a request cannot be used. Holds every fault that was found."""

    def __init__(self, faults: str | Iterable[Remark]) -> None:
        self.faults = (Remark(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class RoadError(ElvError):
    """The road service gave no usable answer."""


class SolverError(ElvError):
    """A solver died, or made a plan that the checker refused."""
