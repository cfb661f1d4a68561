"""Trucks, yards, breaks and rush hours as rows to edit, and back again."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from elv_core.errors import InputError
from elv_core.intake.cells.times import time_of_day
from elv_core.intake.settings import Finder, by_address, settings_from
from elv_core.language import _
from elv_core.model.settings import Settings, Yard
from elv_core.model.units import hh_mm
from elv_core.roads.estimate import straight_km
from elv_core.roads.postal import yard_place

GridRow = dict[str, Any]  # without the cells that are empty

_PLACE_CELLS = ("postal_code", "latitude", "longitude")
_SAME_YARD_KM = 2


def truck_rows(settings: Settings) -> list[GridRow]:
    first_yard = {"yard": settings.yards[0].name}
    return [first_yard | truck.model_dump(mode="json", exclude_none=True) for truck in settings.trucks]


def with_trucks(settings: Settings, rows: Sequence[GridRow]) -> Settings:
    trucks = [_with_times(row, _('Truck "{name}"', name=row.get("name")), "shift_start", "shift_end") for row in rows]
    return _with_fleet(settings, yard_rows(settings), trucks)


def yard_rows(settings: Settings) -> list[GridRow]:
    return [{name: value for name, value in yard if value not in (None, "")} for yard in settings.yards]


def with_yards(settings: Settings, rows: Sequence[GridRow], find: Finder | None = None) -> Settings:
    """A truck keeps its yard when that is renamed. A yard that has trucks cannot be deleted."""
    before, after = [yard.name for yard in settings.yards], [row.get("name") for row in rows]
    renamed = dict(zip(before, after, strict=True)) if len(before) == len(after) else {}
    trucks = [truck | {"yard": renamed.get(truck["yard"], truck["yard"])} for truck in truck_rows(settings)]
    yards = {yard.name: yard for yard in settings.yards}
    rows = [_following_address(yards[row["name"]], row, find) if row.get("name") in yards else row for row in rows]
    return _with_fleet(settings, rows, trucks, find)


def _following_address(old: Yard, row: GridRow, find: Finder | None) -> GridRow:
    """A new address moves the yard, unless its place was typed too. Coordinates that are near it stay."""
    is_place_typed = any((getattr(old, name) or None) != (row.get(name) or None) for name in _PLACE_CELLS)
    if is_place_typed or row.get("address") == old.address:
        return row
    if not (new := by_address(old.model_copy(update={"address": row.get("address", "")[:300]}), find)):
        return row
    if old.latitude is not None and straight_km(yard_place(old), yard_place(new)) < _SAME_YARD_KM:
        return row | {"postal_code": new.postal_code or old.postal_code}
    return row | {name: getattr(new, name) for name in _PLACE_CELLS}


def break_rows(settings: Settings) -> list[GridRow]:
    common = [rule.model_dump(mode="json") for rule in settings.breaks]
    own = [
        rule.model_dump(mode="json") | {"truck": truck.name} for truck in settings.trucks for rule in truck.breaks or ()
    ]
    return [*common, *own]


def with_breaks(settings: Settings, rows: Sequence[GridRow]) -> Settings:
    """The rows may come in any order. A truck whose last own break is deleted takes the common ones again."""
    by_truck = defaultdict(list)
    for number, row in enumerate(rows, 1):
        rule = _with_times(row, _("Break {number}", number=number), "earliest", "latest")
        by_truck[rule.pop("truck", None)].append(rule)
    for rules in by_truck.values():
        rules.sort(key=lambda rule: rule.get("earliest", ""))
    data = settings.model_dump(mode="json") | {"breaks": by_truck[None]}
    for truck in data["trucks"]:
        truck["breaks"] = by_truck.get(truck["name"], [] if truck["breaks"] == [] else None)
    return settings_from(data)


def rush_rows(settings: Settings) -> list[GridRow]:
    return [
        {"start": hh_mm(rush.start), "end": hh_mm(rush.end), "percent": round(100 * (rush.factor - 1), 6)}
        for rush in settings.travel.rush_hours
    ]


def with_rush_hours(settings: Settings, rows: Sequence[GridRow]) -> Settings:
    rush_hours = [_with_times(row, _("Rush hour {number}", number=n), "start", "end") for n, row in enumerate(rows, 1)]
    for rush in rush_hours:
        rush["factor"] = round(1 + rush.pop("percent", 0) / 100, 8)
    data = settings.model_dump(mode="json")
    data["travel"]["rush_hours"] = rush_hours
    return settings_from(data)


def _with_fleet(
    settings: Settings, yards: Sequence[GridRow], trucks: Sequence[GridRow], find: Finder | None = None
) -> Settings:
    first_yard = yards[0].get("name") if yards else None
    fleet = {
        "yards": [{"postal_code": "", **yard} for yard in yards],
        "trucks": [truck | {"yard": None} if truck.get("yard") == first_yard else truck for truck in trucks],
    }
    return settings_from(settings.model_dump(mode="json") | fleet, find)


def _with_times(row: GridRow, name: str, *columns: str) -> GridRow:
    """With the times of those columns, typed as people do, written as the settings want them."""
    times = {}
    for column in filter(row.__contains__, columns):
        try:
            times[column] = hh_mm(time_of_day(row[column]))
        except ValueError as error:
            raise InputError(_('{row}: "{cell}" {fault}', row=name, cell=row[column], fault=error.args[0])) from error
    return row | times
