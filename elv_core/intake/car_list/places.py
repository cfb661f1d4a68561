"""Where a row's car stands: by its coordinates, else the dealer's pin, else its postal code, else its address."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from elv_core.dealers.book import Dealer, DealerBook, Found, spelling
from elv_core.intake.car_list.headings import LIST
from elv_core.intake.cells import numbers
from elv_core.intake.cells.postal_codes import code_of_address, codes_in, postal_code
from elv_core.intake.cells.towns import plain_words, town_name, towns
from elv_core.intake.columns.row_reader import Record
from elv_core.language import _
from elv_core.model.cars import Place
from elv_core.roads.estimate import straight_km
from elv_core.roads.postal import locate

_PLACE_FIELDS = frozenset({"postal_code", "address", "address_2", "town", "latitude", "longitude", "coordinates"})
_FAR_KM = 150  # more than two hours each way
_OTHER_CONTINENT_KM = 2_000
_ASTRAY_KM = 30  # from the postal code; a rural one covers a wide area
_OTHER_TOWN_KM = 20
_IN_TOWN_KM = 10  # from the middle of one of its postal areas
_SAME_LOT_KM = 2


@dataclass
class Site:
    postal_code: str
    address: str
    place: Place | None = None  # None only where the row is at fault, or a travel table is given
    dealer: Dealer | None = None  # its entry in the book
    doubt: str = ""  # why the place may be wrong


class PlaceReader:
    def __init__(self, yards: Sequence[Place], book: DealerBook) -> None:
        """With no yards, a travel table is given, and a place serves only for the map."""
        self._yards = tuple(yards)
        self._book = book

    def site(self, record: Record) -> Site:
        point = given_point(record)
        site = Site(given_code(record) if self._yards and not point else _spare_code(record), address_of(record), point)
        if record.faulty & _PLACE_FIELDS:
            return site
        site.dealer = self._entry(record, site)
        if point:
            self._check_point(record, site, point)
        else:
            self._place(record, site)
        if site.place and self._yards and (km := _nearest_km(site.place, self._yards)) > _FAR_KM:
            far = _(
                "{dealer} is {km:,.0f} km from the nearest yard. Check its place.", dealer=record.text("dealer"), km=km
            )
            _doubt(record, site, None, far)
        return site

    def _entry(self, record: Record, site: Site) -> Dealer | None:
        known = self._book.matches(record.text("dealer"), site.postal_code, site.address)
        if site.place and not site.postal_code:
            known = [dealer for dealer in known if _is_near(dealer, site.place)]
        if len(known) > 1 and self._yards and not (site.place or site.postal_code):
            record.fault("dealer", _("the dealer book has several dealers of this name. Give the postal code."))
        return known[0] if len(known) == 1 else None

    def _place(self, record: Record, site: Site) -> None:
        dealer = site.dealer
        if dealer and (dealer.pin or len(dealer.postal_code) > len(site.postal_code)):
            record.warn(None, _("the place is taken from the dealer book."))
            site.postal_code = (
                dealer.postal_code if len(dealer.postal_code) > len(site.postal_code) else site.postal_code
            )
            site.place = dealer.pin
        elif not site.postal_code and (found := self._found(site)):
            site.postal_code, site.place = found.postal_code, replace(found.place, approximate=not found.is_door)
            if found.is_door:
                said = _('the address was looked up, and found as "{found}".', found=found.label)
            else:
                said = _(
                    'the address was looked up, and only its street was found, as "{found}". The place is approximate, '
                    "and the driver navigates by the address.",
                    found=found.label,
                )
            _doubt(record, site, None, said)
        if not site.place:
            site.place = locate(site.postal_code) if site.postal_code else None
            if self._yards and "dealer" not in record.faulty:
                _check_code(record, site)

    def _found(self, site: Site) -> Found | None:
        address = site.address or (site.dealer.address if site.dealer else "")
        found = self._book.addresses.get(spelling(address))
        return found if found and fits(found, address) else None

    def _check_point(self, record: Record, site: Site, point: Place) -> None:
        column = "latitude" if record.has("latitude") else "coordinates"
        located = locate(site.postal_code) if site.postal_code else None
        if self._yards and (slip := coordinate_slip(point, [*self._yards, located] if located else self._yards)):
            record.fault(column, slip)
        elif located and (km := straight_km(point, located)) > _ASTRAY_KM:
            astray = _("the coordinates are {km:,.0f} km from the postal code. The coordinates are used.", km=km)
            _doubt(record, site, column, astray)


def address_of(record: Record) -> str:
    return ", ".join(filter(None, map(record.text, ("address", "address_2", "town"))))


def address_to_look_up(record: Record, book: DealerBook) -> str:
    """The row's address, if nothing else can place it."""
    address = address_of(record)
    if any(map(record.has, ("postal_code", "latitude", "coordinates"))) or codes_in(address):
        return ""
    known = book.matches(record.text("dealer"), "", address)
    if any(dealer.pin or dealer.postal_code for dealer in known):
        return ""
    address = address if record.has("address") else known[0].address if len(known) == 1 and not address else ""
    return address if _street_and_town(address)[0] else ""


def fits(found: Found, address: str) -> bool:
    """A geocoder goes by spelling, and may answer with a street named after the town, or its namesake in another."""
    street, town = _street_and_town(address)
    if not (street and town):
        return bool(street)
    name = plain_words(town_name(town))
    if name in plain_words(found.street) and name not in plain_words(street):
        return False
    is_said = name in plain_words(found.label.replace(found.street, "", 1))
    return not _km_astray(town, found.place, _ASTRAY_KM if is_said else _IN_TOWN_KM)


def town_astray(address: str, code: str, place: Place) -> tuple[str, float] | None:
    """The address's town and its distance, if that is too far for the postal code to be its own."""
    return _astray(_street_and_town(address)[1], code, place)


def coordinate_slip(point: Place, landmarks: Sequence[Place]) -> str | None:
    """What is wrong with a point that lies a continent away from every landmark, if it is one of the usual slips."""
    landmarks = tuple(landmarks)
    if _nearest_km(point, landmarks) < _OTHER_CONTINENT_KM:
        return None
    if _nearest_km(Place(point.longitude, point.latitude), landmarks) < _OTHER_CONTINENT_KM:
        return _("latitude and longitude look swapped. Exchange them.")
    if _nearest_km(Place(point.latitude, -point.longitude), landmarks) < _OTHER_CONTINENT_KM:
        return _("the longitude seems to have the wrong sign. Write {longitude}.", longitude=-point.longitude)
    return _("latitude and longitude are both 0. Fill them in, or clear them.") if point == Place(0, 0) else None


def given_point(record: Record) -> Place | None:
    if record.has("latitude") or record.has("longitude"):
        latitude = record.require("latitude", numbers.latitude)
        longitude = record.require("longitude", numbers.longitude)
        return None if latitude is None or longitude is None else Place(latitude, longitude)
    pair = record.read("coordinates", numbers.coordinates)
    return Place(*pair) if pair else None


def given_code(record: Record) -> str:
    if not record.has("postal_code"):
        return next(filter(None, (record.read(name, code_of_address) for name in ("address", "address_2", "town"))), "")
    code = record.read("postal_code", postal_code) or ""
    in_address = codes_in(address_of(record))
    if not code or not in_address or code in in_address:
        return code
    headings = record.reading.headings
    if _names_the_pickup(headings.get("address", "")) and not _names_the_pickup(headings["postal_code"]):
        record.warn(
            "address", _("this says {used}, which is used in place of {other}.", used=in_address[0], other=code)
        )
        return in_address[0]
    record.warn("postal_code", _("the address says {other}, but {used} is used.", other=in_address[0], used=code))
    return code


def _names_the_pickup(heading: str) -> bool:
    return LIST.is_preferred(heading, "address")


def _spare_code(record: Record) -> str:
    """The postal code of a car that is placed without it. A bad one costs only the rate card's prices."""
    try:
        return (
            postal_code(record.text("postal_code"))
            if record.has("postal_code")
            else code_of_address(address_of(record))
        )
    except ValueError:
        record.warn("postal_code", _("the postal code cannot be read, so the rate card cannot go by it."))
        return ""


def _check_code(record: Record, site: Site) -> None:
    column = "address" if record.has("address") and not record.has("postal_code") else "postal_code"
    code, area = site.postal_code, site.postal_code[:3]
    if not code:
        record.fault(column, _("the car has no place. Give its postal code, as in H7E 4P2, or its coordinates."))
    elif site.place is None:
        record.fault(column, _("no postal area {area} is known. Correct the code, or give the coordinates.", area=area))
    elif code == area:
        _doubt(
            record,
            site,
            column,
            _("{area} is only an area, so the place is approximate: the centre of {area}.", area=area),
        )
    elif site.place.approximate:
        unknown = _(
            "{code} is not a known postal code, so the place is approximate: the centre of {area}.",
            code=code,
            area=area,
        )
        _doubt(record, site, column, unknown)
    elif code[1] == "0":
        rural = _("{code} is a rural postal code, which covers a wide area, so the place is approximate.", code=code)
        _doubt(record, site, column, rural)
    if site.place:
        _check_town(record, site, site.place)


def _check_town(record: Record, site: Site, place: Place) -> None:
    """The town has a column of its own, or follows the street."""
    town = record.text("town") if record.has("town") else _street_and_town(site.address)[1]
    if astray := _astray(town, site.postal_code, place):
        far = _(
            "{town} is {km:,.0f} km from {code}, which is used. Check both.",
            town=astray[0],
            km=astray[1],
            code=site.postal_code,
        )
        _doubt(record, site, "town" if record.has("town") else "address", far)


def _astray(town: str, code: str, place: Place) -> tuple[str, float] | None:
    km = _km_astray(town, place, _ASTRAY_KM if code[1:2] == "0" else _OTHER_TOWN_KM)
    return (town.strip(), km) if km else None


@lru_cache(maxsize=4096)
def _street_and_town(address: str) -> tuple[str, str]:
    """The town is the first known one after a comma. In "12, Sherbrooke, Montréal" that is Montréal."""
    street, *others = re.sub(r"^(\d+\w?) ?,", r"\1", address).split(",")
    town = next(filter(towns, others), "")
    if not town and not re.match(r"\d", street) and towns(street):
        return "", street
    return street, town


@lru_cache(maxsize=4096)
def _km_astray(town: str, place: Place, most: float) -> float:
    """0 where some part of the town is within `most` km, or no such town is known."""
    parts = towns(town)
    return 0 if not parts or any(straight_km(place, part) <= most for part in parts) else _nearest_km(place, parts)


def _doubt(record: Record, site: Site, column: str | None, why: str) -> None:
    record.warn(column, why)
    site.doubt = why


def _is_near(dealer: Dealer, point: Place) -> bool:
    place = dealer.pin or locate(dealer.postal_code)
    return place is None or straight_km(place, point) < _SAME_LOT_KM


@lru_cache(maxsize=100_000)
def _nearest_km(place: Place, others: tuple[Place, ...]) -> float:
    return min(straight_km(place, other) for other in others)
