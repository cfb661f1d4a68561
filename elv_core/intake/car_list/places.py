"""Where a row's car stands: by its coordinates, else by its postal code, else by the code in its address."""

from collections.abc import Sequence
from functools import lru_cache

from elv_core.intake.cells import numbers
from elv_core.intake.cells.postal_codes import code_of_address, codes_in, postal_code
from elv_core.intake.columns.row_reader import Record
from elv_core.model.cars import Place
from elv_core.roads.estimate import straight_km
from elv_core.roads.postal import locate

_FAR_KM = 150  # more than two hours each way
_OTHER_CONTINENT_KM = 2_000
_ASTRAY_KM = 30  # from the postal code; a rural one covers a wide area

_km_between = lru_cache(maxsize=100_000)(straight_km)


def read_place(record: Record, yards: Sequence[Place]) -> tuple[str, Place | None]:
    """The postal code and the place. The place is None only where the row is at fault."""
    point = _point(record)
    code = spare_code(record) if point else _code(record)
    located = locate(code) if code else None
    if point:
        _check_point(record, point, located, yards)
    elif not record.faulty & {"postal_code", "address", "latitude", "longitude", "coordinates"}:
        _check_code(record, code, located)
    place = point or located
    if place and (km := _nearest_km(place, yards)) > _FAR_KM:
        record.warn(None, f"{record.text('dealer')} is {km:,.0f} km from the nearest yard. Check its place.")
    return code, place


def read_spare_place(record: Record) -> tuple[str, Place | None]:
    """With a travel table, the place serves only for the map."""
    code = spare_code(record)
    return code, _point(record) or (locate(code) if code else None)


def spare_code(record: Record) -> str:
    """The postal code of a car that is placed without it. A bad one costs only the rate card's prices."""
    try:
        return postal_code(record.text("postal_code")) if record.has("postal_code") else _address_code(record)
    except ValueError:
        record.warn("postal_code", "the postal code cannot be read, so the rate card cannot go by it.")
        return ""


def coordinate_slip(point: Place, landmarks: Sequence[Place]) -> str | None:
    """What is wrong with a point that lies a continent away from every landmark, if it is one of the usual slips."""
    if _nearest_km(point, landmarks) < _OTHER_CONTINENT_KM:
        return None
    if _nearest_km(Place(point.longitude, point.latitude), landmarks) < _OTHER_CONTINENT_KM:
        return "latitude and longitude look swapped. Exchange them."
    if _nearest_km(Place(point.latitude, -point.longitude), landmarks) < _OTHER_CONTINENT_KM:
        return f"the longitude seems to have the wrong sign. Write {-point.longitude}."
    return "latitude and longitude are both 0. Fill them in, or clear them." if point == Place(0, 0) else None


def _point(record: Record) -> Place | None:
    if record.has("latitude") or record.has("longitude"):
        latitude = record.require("latitude", numbers.latitude)
        longitude = record.require("longitude", numbers.longitude)
        return None if latitude is None or longitude is None else Place(latitude, longitude)
    pair = record.read("coordinates", numbers.coordinates)
    return Place(*pair) if pair else None


def _address_code(record: Record) -> str:
    return code_of_address(record.text("address")) or code_of_address(record.text("town"))


def _code(record: Record) -> str:
    if not record.has("postal_code"):
        return record.read("address", code_of_address) or record.read("town", code_of_address) or ""
    code = record.read("postal_code", postal_code) or ""
    in_address = codes_in(record.text("address"))
    if code and in_address and code not in in_address:
        record.warn("postal_code", f"the address says {in_address[0]}, but {code} is used.")
    return code


def _check_code(record: Record, code: str, located: Place | None) -> None:
    column = "address" if record.has("address") and not record.has("postal_code") else "postal_code"
    if not code:
        record.fault(column, "the car has no place. Give its postal code, as in H7E 4P2, or its coordinates.")
    elif located is None:
        record.fault(column, f"no postal area {code[:3]} is known. Correct the code, or give the coordinates.")
    elif located.approximate:
        cause = "is only an area" if len(code) == 3 else "is not a known postal code"
        record.warn(column, f"{code} {cause}, so the place is approximate: the centre of {code[:3]}.")


def _check_point(record: Record, point: Place, located: Place | None, yards: Sequence[Place]) -> None:
    column = "latitude" if record.has("latitude") else "coordinates"
    if slip := coordinate_slip(point, [*yards, located] if located else yards):
        record.fault(column, slip)
    elif located and (km := _km_between(point, located)) > _ASTRAY_KM:
        record.warn(column, f"the coordinates are {km:,.0f} km from the postal code. The coordinates are used.")


def _nearest_km(place: Place, others: Sequence[Place]) -> float:
    return min(_km_between(place, other) for other in others)
