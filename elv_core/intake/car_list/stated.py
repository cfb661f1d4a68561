"""What a row itself says of its car, as opposed to what is assumed, worked out or taken from the dealer book."""

from functools import lru_cache

from elv_core.intake.cells.hours import Hours
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.columns.row_reader import Record
from elv_core.model.cars import Car

# Each field of a car, and the columns that can state it.
_STATED_BY = {
    "size": ("size", "length_m"),
    "towable": ("towable", "not_towable", "condition"),
    "place": ("latitude", "coordinates"),
    "address": ("address", "address_2", "town"),
    "vehicle": ("vehicle", "year", "make", "model", "colour"),
} | {
    name: (name,)
    for name in (
        *("dealer", "postal_code", "four_wheel_drive", "broker_price", "loading_minutes", "phone", "notes", "email"),
        *("actual_cost", "collected_by", "reference", "vin", "plate", "urgent"),
    )
}


def stated_fields(record: Record, car: Car, hours: Hours, ticked: frozenset[str]) -> frozenset[str]:
    """`ticked` are the columns in which an empty cell says no."""
    found = {
        "dealer": record.text("dealer"),  # NA is a name
        "opens": hours.opens is not None,
        "closes": hours.closes is not None,
        "closed": hours.closed or record.has("closed"),
        "postal_code": record.has("postal_code") or ("address" in record.given and codes_in(car.address)),
        "broker": car.broker,
        "date": car.date,
        "last_date": car.last_date,
    }
    return _stated(ticked.union(record.given), tuple(name for name, value in found.items() if value))


@lru_cache(maxsize=256)
def _stated(columns: frozenset[str], found: tuple[str, ...]) -> frozenset[str]:
    return frozenset((*found, *(name for name, sources in _STATED_BY.items() if not columns.isdisjoint(sources))))
