"""Asking the office's geocoder where an address is. Only a house or a street counts, never the middle of a town."""

import re
import threading
import time
from typing import Any
from urllib.parse import urlsplit

import requests

from elv_core.dealers.book import Found, Geocoder
from elv_core.errors import InputError, RoadError
from elv_core.language import _
from elv_core.model.cars import Place
from elv_core.roads.osrm.client import USER_AGENT

PUBLIC_SERVERS = {"nominatim": "https://nominatim.openstreetmap.org", "photon": "https://photon.komoot.io"}
SECONDS_APART = 1.1  # the public servers allow one request a second

_TIMEOUT_SECONDS = 10
_CANDIDATES = 5
_STREET_RANK = 26  # Nominatim's, under which come towns and districts
_SAME_STREET_DEGREES = 0.03  # about 3 km
_ONE_AT_A_TIME = threading.Lock()
_last_request: dict[str, float] = {}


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
    except (requests.RequestException, LookupError, TypeError, ValueError, AttributeError) as error:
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
    return [
        _found(hit["lat"], hit["lon"], hit.get("address", {}).get("postcode"), hit.get("display_name") or address)
        for hit in hits
        if hit.get("place_rank", _STREET_RANK) >= _STREET_RANK
    ]


def _photon(geocoder: Geocoder, address: str) -> list[Found]:
    """Its later answers are only alike in spelling, so the first alone counts."""
    found = []
    for hit in _ask(geocoder, "api", {"q": address})["features"]:
        about, (longitude, latitude) = hit["properties"], hit["geometry"]["coordinates"]
        if about.get("countrycode", "CA") == "CA" and about.get("type", "house") in ("house", "street"):
            label = " ".join(filter(None, map(about.get, ("name", "housenumber", "street", "city"))))
            found.append(_found(latitude, longitude, about.get("postcode"), label or address))
    return found[:1]


def _ask(geocoder: Geocoder, path: str, query: dict[str, str]) -> Any:
    with _ONE_AT_A_TIME:
        if geocoder.url in _last_request:
            time.sleep(max(0.0, _last_request[geocoder.url] + SECONDS_APART - time.monotonic()))
        try:
            response = requests.get(
                f"{geocoder.url}/{path}",
                query | {"limit": str(_CANDIDATES)},
                headers={"User-Agent": USER_AGENT},
                timeout=_TIMEOUT_SECONDS,
            )
        finally:
            _last_request[geocoder.url] = time.monotonic()
    response.raise_for_status()
    return response.json()


def _found(latitude: str, longitude: str, postcode: str | None, label: str) -> Found:
    place = Place(float(latitude), float(longitude))
    if not (abs(place.latitude) <= 90 and abs(place.longitude) <= 180):
        raise ValueError(place)
    code = re.fullmatch(r"([A-Z]\d[A-Z]) ?(\d[A-Z]\d)", (postcode or "").upper())
    return Found(place, f"{code[1]} {code[2]}" if code else "", str(label)[:200])


def _are_close(one: Place, other: Place) -> bool:
    return max(abs(one.latitude - other.latitude), abs(one.longitude - other.longitude)) < _SAME_STREET_DEGREES
