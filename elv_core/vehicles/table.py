"""The shipped table of lengths by generation. Its format is described at the top of lengths.txt."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from elv_core.model.cars import Size

_MAKE = re.compile(r"\[(.+)\](?: \+ (.+))?")
_GENERATION = re.compile(r"(\d\d)-(\d\d) (\d{3})(?: hatch (\d{3}))?( 4x4)?")


@dataclass(frozen=True)
class Generation:
    first_year: int
    last_year: int
    length_cm: int  # of the longest body
    hatchback_cm: int | None
    is_always_4x4: bool

    @property
    def size(self) -> Size:
        return Size.of_length(self.length_cm / 100)

    def years_from(self, year: int) -> int:
        return max(self.first_year - year, year - self.last_year, 0)


@dataclass(frozen=True, eq=False)
class Model:
    make: str
    names: tuple[str, ...]  # the usual one first
    generations: tuple[Generation, ...]


@dataclass(frozen=True, eq=False)
class Make:
    names: tuple[str, ...]
    kin: tuple[str, ...]  # the makes whose models people also give under this one
    models: list[Model]


@cache
def makes() -> dict[str, Make]:
    """By their usual names."""
    found: list[Make] = []
    for line in files(__package__).joinpath("lengths.txt").read_text("utf-8").splitlines():
        if heading := _MAKE.fullmatch(line):
            found.append(Make(tuple(heading[1].split(" | ")), tuple(heading[2].split(", ") if heading[2] else ()), []))
        elif line and not line.startswith("#"):
            names, generations = line.split(": ")
            make = found[-1]
            make.models.append(
                Model(make.names[0], tuple(names.split(" | ")), tuple(map(_generation, generations.split(", "))))
            )
    return {make.names[0]: make for make in found}


def full_year(two_digits: str) -> int:
    return int(two_digits) + (1900 if int(two_digits) >= 50 else 2000)


def _generation(text: str) -> Generation:
    if not (parts := _GENERATION.fullmatch(text)):
        raise ValueError(text)
    first, last, length, hatchback, is_4x4 = parts.groups()
    return Generation(
        full_year(first), full_year(last), int(length), int(hatchback) if hatchback else None, bool(is_4x4)
    )
