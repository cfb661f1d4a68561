"""Asking for a vehicle's length in Transport Canada's Canadian Vehicle Specifications, which the NHTSA serves."""

import math
import os
import re
from urllib.parse import urlsplit

from elv_core.dealers.asking import NO_USABLE_ANSWER, ask
from elv_core.errors import RoadError
from elv_core.language import _
from elv_core.vehicles.recognition import Vehicle, recognise

PUBLIC_SERVER = "https://vpic.nhtsa.dot.gov"
SECONDS_APART = 1.0

_PATH = "/api/vehicles/GetCanadianVehicleSpecifications/"
_SHORTEST_CM, _LONGEST_CM = 240, 1000  # anything else is a slip, or in other units


def usual_server() -> str:
    return os.environ.get("ELV_LENGTHS_URL", PUBLIC_SERVER).rstrip("/")


def can_be_asked(vehicle: Vehicle) -> bool:
    """A text that fits several models has a slash in its name."""
    return bool(vehicle.year and vehicle.names_a_model) and "/" not in vehicle.model


def length_cm(server: str, vehicle: Vehicle) -> int | None:
    """That of the longest body, or None if none is listed. Raises RoadError if the service gives no answer."""
    make, model = _searched(vehicle)
    query = {"year": str(vehicle.year), "make": make, "model": model, "units": "Metric", "format": "json"}
    try:
        results = ask(server + _PATH, query, SECONDS_APART)["Results"]
        bodies = [{spec["Name"]: spec["Value"] or "" for spec in result["Specs"]} for result in results]
        lengths = [_centimetres(body.get("OL", "")) for body in bodies if _is_a(vehicle, make, body["Model"])]
    except NO_USABLE_ANSWER as error:
        raise RoadError(
            _(
                "Transport Canada’s lengths at {server} gave no usable answer, so the table of lengths is used.",
                server=urlsplit(server).netloc,
            )
        ) from error
    # A body with no length may be the longest.
    return max(lengths) if lengths and all(lengths) else None


def _searched(vehicle: Vehicle) -> tuple[str, str]:
    """The make, and the model's first word: what follows it may be a trim that the service spells otherwise."""
    make, model = (vehicle.make, vehicle.model) if vehicle.make else vehicle.model.split(" ", 1)
    return make, model.split()[0]


def _is_a(vehicle: Vehicle, make: str, listed: str) -> bool:
    """A search for the Mazda 3 also brings the CX-3. One for the Santa Fe must count the Santa Fe XL."""
    body = recognise(f"{vehicle.year} {make} {listed}")
    sought = vehicle.name if vehicle.length_cm else " ".join(_searched(vehicle))
    return f"{body.name} ".lower().startswith(f"{sought} ".lower())


def _centimetres(text: str) -> int:
    length = math.ceil(float(text)) if re.fullmatch(r"\d+(?:\.\d*)?", text.strip()) else 0
    return length if _SHORTEST_CM <= length <= _LONGEST_CM else 0
