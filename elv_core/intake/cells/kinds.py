"""What a cell looks like, whatever its heading: an address, a name, a vehicle, a VIN, a phone, hours."""

import contextlib
import re
from collections.abc import Sequence
from enum import Flag, auto
from functools import lru_cache

from elv_core.intake.cells import car_traits, numbers, texts
from elv_core.intake.cells.dates import date_span
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.cells.times import local_moment, split_date, time_of_day
from elv_core.intake.cells.weekdays import week
from elv_core.intake.cells.yes_no import is_mark
from elv_core.intake.word_matching import folded
from elv_core.vehicles.recognition import recognise


class Kind(Flag):
    POSTAL_CODE = auto()
    ADDRESS = auto()  # 12 rue des Pins, or rue des Pins
    STREET = auto()  # a less certain one: 12 Jarry
    LOCALITY = auto()  # Laval QC H7P 5H5
    COORDINATES = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    BUSINESS = auto()
    NAME = auto()  # a few words, as of a person or a town
    PHONE = auto()
    EMAIL = auto()
    VIN = auto()
    VEHICLE = auto()
    MAKE = auto()
    YEAR = auto()
    SIZE = auto()
    DRIVELINE = auto()
    WHEELS = auto()  # "no wheels", "towable"
    MARK = auto()  # yes or no
    HOURS = auto()
    RANGE = auto()  # 8-12, which may be hours
    TIME = auto()
    CLOCK = auto()  # a number that may be a time: 0830, 1700
    DATE = auto()
    MOMENT = auto()  # a date and a time
    MONEY = auto()
    NUMBER = auto()
    TEXT = auto()


NOTHING = Kind(0)

_CELLS_LOOKED_AT = 24
_STREET_FIRST = r"rue|boul|boulevard|bd|av|ave|avenue|ch|chemin|rang|route|rte|montee|croissant|autoroute|terrasse"
_STREET_LAST = r"street|st|blvd|road|rd|drive|dr|crescent|cres|lane|place|highway|hwy"
_AREA_CODE = "514|450|438|579|819|418|613"  # ten bare digits may as well be a reference
_SHAPES = {
    Kind.POSTAL_CODE: r"[a-z]\d[a-z][ .-]{0,3}\d[a-z]\d",
    Kind.PHONE: rf"(?:\+?1\W{{0,2}})?(?:\(?[2-9]\d\d\W{{1,3}}|{_AREA_CODE})\d{{3}}\W{{0,3}}\d{{4}}(?:\D.*)?",
    Kind.VIN: r"(?=.*[a-z])[a-hj-npr-z\d]{13}\d{4}",
    Kind.LATITUDE: r"(?:4[1-9]|5\d)[.,]\d{3,}",
    Kind.LONGITUDE: r"[-−](?:[5-9]\d|1[0-3]\d)[.,]\d{2,}",
    Kind.YEAR: r"19[5-9]\d|20[0-3]\d",
    Kind.NUMBER: r"\d+(?:[.,]\d+)?",
}
_SHAPE = re.compile("|".join(f"(?P<{kind.name}>{shape})" for kind, shape in _SHAPES.items()))
_CLOCK = re.compile(r"(?:0?[6-9]|1\d|2[0-2])(?:00|15|30|45)")
_ADDRESS = re.compile(rf"(?:^|, | - )\d+[a-z]?(?:-\d+)?,? .*\b(?:{_STREET_FIRST}|{_STREET_LAST})\b")
_FRENCH_ADDRESS = re.compile(rf"\d[a-z]?,? (?:{_STREET_FIRST})\b|^(?:{_STREET_FIRST})\.? \w")
_STREET = re.compile(r"\d+[a-z]?(?:-\d+)?,? \d*[a-z].*[a-z]{2}.*|(?!(?:on|in|the) )\w.* (?:street|road|blvd|avenue)\.?")
_BUSINESS = re.compile(
    r"\b(?:garage|autos?|automo\w+|motors?|inc|ltee|ltd|enr|carrosserie|collision|pneus|tires?|mecani\w+|encans?|"
    r"auctions?|fourriere|remorquages?|towing)\b"
)
_NAME = re.compile(r"[^\W\d]+(?:[ '.&,()/-]+[^\W\d]+){0,5}[.)]?")


def share_of(kinds: Kind, values: Sequence[str]) -> float:
    """Of the first values of a column."""
    looked_at = values[:_CELLS_LOOKED_AT]
    return sum(bool(kind_of(value) & kinds) for value in looked_at) / len(looked_at) if kinds and values else 0.0


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    text = folded(cell[:300])
    if is_mark(text):
        return Kind.MARK
    if shape := _SHAPE.fullmatch(text):
        return Kind[str(shape.lastgroup)] | (Kind.CLOCK if _CLOCK.fullmatch(text) else NOTHING)
    if texts.is_email(text):
        return Kind.EMAIL
    if codes_in(text):
        return Kind.ADDRESS if len(re.findall(r"\d", text)) > 3 or _STREET.fullmatch(text) else Kind.LOCALITY
    return _figure_kind(text) or _worded_kind(text)


def _figure_kind(text: str) -> Kind:
    with contextlib.suppress(ValueError):
        if "$" in text or text.endswith("cad"):
            numbers.price(text)
            return Kind.MONEY
    with contextlib.suppress(ValueError):
        latitude, longitude = numbers.coordinates(text)
        if latitude > 40 and longitude < -50:
            return Kind.COORDINATES
    if utc := local_moment(text, "UTC"):
        return Kind.DATE if utc.endswith("00:00") else Kind.MOMENT
    date, time = split_date(text)
    if (date and not time) or date_span(text):
        return Kind.DATE
    with contextlib.suppress(ValueError):
        time_of_day(time)
        return Kind.MOMENT if date else Kind.TIME
    with contextlib.suppress(ValueError):
        week(text)
        return Kind.HOURS if re.search("[:a-z]", time) else Kind.RANGE
    return NOTHING


def _worded_kind(text: str) -> Kind:
    if _FRENCH_ADDRESS.search(text):
        return Kind.ADDRESS
    if car_traits.names_a_driveline(text):
        return Kind.DRIVELINE
    if car_traits.names_a_size(text):
        return Kind.SIZE
    if car_traits.speaks_of_towing(text):
        return Kind.WHEELS
    vehicle = recognise(text)
    if vehicle.year and (vehicle.length_cm or vehicle.make):
        return Kind.VEHICLE
    if _ADDRESS.search(text):
        return Kind.ADDRESS
    if " " in text and _BUSINESS.search(text):
        return Kind.BUSINESS
    if vehicle.make and not vehicle.model:
        return Kind.MAKE
    if vehicle.length_cm or vehicle.make:
        return Kind.VEHICLE if vehicle.length_cm else Kind.BUSINESS  # Honda de Laval
    return Kind.STREET if _STREET.fullmatch(text) else Kind.NAME if _NAME.fullmatch(text) else Kind.TEXT
