"""The company's own travel table: km and minutes between yards and dealers, by name."""

from collections.abc import Sequence

import numpy as np

from elv_core.errors import InputError, Remark
from elv_core.intake.cells import numbers
from elv_core.intake.columns.row_reader import Reading
from elv_core.intake.columns.table import read_table
from elv_core.intake.columns.vocabulary import Column, Vocabulary
from elv_core.intake.files.sheet import MAX_CELLS, clean
from elv_core.intake.files.source import Source
from elv_core.language import _, ngettext
from elv_core.model.cars import Car
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable

ENDS = {
    "from": Column(_("From"), "origin, start, source, de, origine, départ"),
    "to": Column(_("To"), "destination, end, à, vers, arrivée"),
}
MINUTES = Column(
    _("Minutes"),
    "min, time, time min, duration, duration min, travel time, travel minutes, observed minutes, durée, durée min, "
    "temps, temps min",
    is_exact=True,
)
_MATRIX = Vocabulary(
    {**ENDS, "km": Column("km", "distance, distance km, kilometres, kilometers", is_exact=True), "minutes": MINUTES},
    required=(("from",), ("to",), ("km",), ("minutes",)),
)
_PAIRS_NAMED = 10

_Legs = dict[tuple[str, str], tuple[float, float]]


def read_matrix(source: Source, cars: Sequence[Car], settings: Settings) -> TravelTable:
    """Your own travel table. Cars of one dealer stand at one place. Rows about other dealers are checked, but not used.

    Args:
        source: The file's path or its bytes. It has the columns from, to, km and minutes, by yard's and dealer's name.
        cars: The cars to be planned, in the same order.
        settings: They name the yards.

    Returns:
        The table, to give to `plan_day` as `table`.

    Raises:
        InputError: The file cannot be read, a row is wrong, or a pair of places is missing.
    """
    yards = [clean(yard.name) for yard in settings.yards]
    _check_names(cars, yards)
    nodes = [car.dealer for car in cars] + yards
    index = {name: number for number, name in enumerate(dict.fromkeys(nodes))}
    table = np.full((len(index), len(index), 2), np.nan)
    table[np.ix_(*[[index[yard] for yard in yards]] * 2)] = np.inf  # no truck drives from yard to yard
    for (start, end), leg in _read_legs(source).items():
        if start in index and end in index:
            table[index[start], index[end]] = leg
    table[np.diag_indices(len(index))] = 0
    _check_complete(np.isnan(table[:, :, 0]), list(index))
    by_node = np.ix_(*[[index[name] for name in nodes]] * 2)
    return TravelTable(table[:, :, 0][by_node], table[:, :, 1][by_node], "matrix")


def _read_legs(source: Source) -> _Legs:
    reading = Reading(read_table(source, _MATRIX, MAX_CELLS // 4), _MATRIX)
    legs: _Legs = {}
    for record in reading.records():
        start, end = record.text("from"), record.text("to")
        km, minutes = record.require("km", numbers.kilometres), record.require("minutes", numbers.minutes)
        if not (start and end):
            record.fault("to" if start else "from", _("this cell is empty. Write the name of a yard or a dealer."))
        elif km is not None and minutes is not None and legs.setdefault((start, end), (km, minutes)) != (km, minutes):
            fault = _('an earlier row has other figures from "{start}" to "{end}". Keep one.', start=start, end=end)
            record.fault("km", fault)
    reading.raise_faults()
    return legs


def _check_names(cars: Sequence[Car], yards: Sequence[str]) -> None:
    """The table knows a place only by its name, so a name must stand for one place."""
    codes: dict[str, str] = {}
    faults = {}
    for car in cars:
        if car.dealer in yards:
            faults[car.dealer] = _('A dealer and a yard are both named "{name}". Rename one.', name=car.dealer)
        elif car.postal_code and codes.setdefault(car.dealer, car.postal_code) != car.postal_code:
            faults[car.dealer] = _(
                '"{name}" stands at two postal codes. Give each place its own name.', name=car.dealer
            )
    if faults:
        raise InputError(map(Remark, faults.values()))


def _check_complete(missing: np.typing.NDArray[np.bool_], names: Sequence[str]) -> None:
    pairs = np.argwhere(missing)
    faults = [
        Remark(_('The travel table has no row from "{start}" to "{end}". Add it.', start=names[start], end=names[end]))
        for start, end in pairs[:_PAIRS_NAMED]
    ]
    if len(pairs) > _PAIRS_NAMED:
        more = len(pairs) - _PAIRS_NAMED
        faults.append(Remark(ngettext("{count:,} more pair is missing.", "{count:,} more pairs are missing.", more)))
    if faults:
        raise InputError(faults)
