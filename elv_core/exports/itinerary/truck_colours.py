"""One colour for each truck, the same on the map, the timeline and the sheets."""

from dataclasses import dataclass

from elv_core.model.settings import Settings


@dataclass(frozen=True)
class Colour:
    fill: str
    ink: str = "#ffffff"  # for text on the fill

    @property
    def style(self) -> str:
        """The CSS variables that the templates paint with."""
        return f"--truck: {self.fill}; --on-truck: {self.ink};"


_DARK_INK = "#14181f"

# Okabe and Ito's colour-blind-safe set, two of them darkened to carry white text, then some of Paul Tol's.
# A larger fleet starts again.
_PALETTE = (
    Colour("#0072b2"),
    Colour("#c45500"),
    Colour("#008561"),
    Colour("#cc79a7", _DARK_INK),
    Colour("#e69f00", _DARK_INK),
    Colour("#56b4e9", _DARK_INK),
    Colour("#882255"),
    Colour("#999933", _DARK_INK),
    Colour("#aa4499"),
    Colour("#117733"),
)


def truck_colours(settings: Settings) -> dict[str, Colour]:
    """By name. Trucks that are off count too, so that the others keep their colours."""
    return {truck.name: _PALETTE[number % len(_PALETTE)] for number, truck in enumerate(settings.trucks)}
