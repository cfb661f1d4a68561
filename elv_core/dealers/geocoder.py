"""Asking the office's geocoder where an address is. Only a house or a street counts, never the middle of a town."""

import re
from typing import Any
from urllib.parse import urlsplit

from elv_core.dealers.asking import NO_USABLE_ANSWER, ask
from elv_core.dealers.book import Found, Geocoder
from elv_core.errors import InputError, RoadError
from elv_core.language import _
from elv_core.model.cars import Place

PUBLIC_SERVERS = {"nominatim": "https://nominatim.openstreetmap.org", "photon": "https://photon.komoot.io"}
SECONDS_APART = 1.1  # the public servers allow one request a second

_CANDIDATES = 5
_STREET_RANK = 26  # Nominatim's, under which come towns and districts
_HOUSE_RANK = 28
_SAME_STREET_DEGREES = 0.03  # about 3 km


def checked(geocoder: Geocoder) -> Geocoder:
    url = geocoder.url.strip().rstrip("/")
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(?:/[\w./-]*)?", url):
        raise InputError(
            _("The address of the service must be like {example}.", example=PUBLIC_SERVERS[geocoder.service])
        )
    return Geocoder(geocoder.service, re.sub("/(?:search|api)$", "", url))


def look_up(geocoder: Geocoder, address: str) -> Found | None:
    """None if the address is unknown, or names several places. Raises RoadError if the service gives no answer."""
    try:
        found = _nominatim(geocoder, address) if geocoder.service == "nominatim" else _photon(geocoder, address)
    except NO_USABLE_ANSWER as error:
        server = urlsplit(geocoder.url).netloc
        raise RoadError(
            _(
                "The address service at {server} gave no usable answer. Try again, or type the postal code.",
                server=server,
            )
        ) from error
    return found[0] if found and all(_are_close(found[0].place, other.place) for other in found) else None


def _nominatim(geocoder: Geocoder, address: str) -> list[Found]:
    hits = _ask(geocoder, "search", {"q": address, "format": "jsonv2", "addressdetails": "1", "countrycodes": "ca"})
    found = []
    for hit in hits:
        about, rank = hit.get("address", {}), hit.get("place_rank", _STREET_RANK)
        if rank >= _STREET_RANK:
            is_door = rank >= _HOUSE_RANK and _has_number(address, about.get("house_number"))
            place, label = _place(hit["lat"], hit["lon"]), str(hit.get("display_name") or address)
            found.append(Found(place, _code(about), label[:200], is_door, str(about.get("road", ""))))
    return found


def _photon(geocoder: Geocoder, address: str) -> list[Found]:
    """Only its first answer counts. The others are just alike in spelling, as a street named after the town is."""
    hits = _ask(geocoder, "api", {"q": address, "countrycode": "CA"})["features"]
    for hit in hits:
        about, (longitude, latitude) = hit["properties"], hit["geometry"]["coordinates"]
        if about.get("countrycode", "CA") != "CA":
            continue
        if (kind := about.get("type", "house")) not in ("house", "street"):
            break
        label = " ".join(filter(None, map(about.get, ("name", "housenumber", "street", "city")))) or address
        is_door = kind == "house" and _has_number(address, about.get("housenumber"))
        street = str(about.get("street") or about.get("name", ""))
        return [Found(_place(latitude, longitude), _code(about), label[:200], is_door, street)]
    return []


def _ask(geocoder: Geocoder, path: str, query: dict[str, str]) -> Any:
    return ask(f"{geocoder.url}/{path}", query | {"limit": str(_CANDIDATES)}, SECONDS_APART)


def _has_number(address: str, house_number: str | None) -> bool:
    """Another house of the street is no nearer than the street itself."""
    return not house_number or not set(re.findall(r"\d+", house_number)).isdisjoint(re.findall(r"\d+", address))


def _place(latitude: str, longitude: str) -> Place:
    place = Place(float(latitude), float(longitude))
    if not (abs(place.latitude) <= 90 and abs(place.longitude) <= 180):
        raise ValueError(place)
    return place


def _code(about: dict[str, str]) -> str:
    code = re.fullmatch(r"([A-Z]\d[A-Z]) ?(\d[A-Z]\d)", (about.get("postcode") or "").upper())
    return f"{code[1]} {code[2]}" if code else ""


def _are_close(one: Place, other: Place) -> bool:
    return max(abs(one.latitude - other.latitude), abs(one.longitude - other.longitude)) < _SAME_STREET_DEGREES
