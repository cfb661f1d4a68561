"""The offline estimate: straight lines, lengthened by a detour factor and driven at one speed."""

from collections.abc import Sequence

import numpy as np

from elv_core.model.cars import Place
from elv_core.model.settings import Travel
from elv_core.roads.contract import Floats, Measured, Point

EARTH_RADIUS_KM = 6371


def straight_km(a: Place, b: Place) -> float:
    return float(_haversine_km(np.radians([a.latitude, a.longitude]), np.radians([b.latitude, b.longitude])))


def estimate(points: Sequence[Point], travel: Travel) -> Measured:
    radians = np.radians(points).T
    km = np.round(travel.detour_factor * _haversine_km(radians[:, :, None], radians[:, None, :]), 2)
    return Measured(km, km / travel.speed_kmh * 60, np.zeros(len(points)))


def _haversine_km(a: Floats, b: Floats) -> Floats:
    """Between points in radians, with latitude and longitude on the first axis."""
    half_chord = np.sin((a[0] - b[0]) / 2) ** 2 + np.cos(a[0]) * np.cos(b[0]) * np.sin((a[1] - b[1]) / 2) ** 2
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half_chord, 1)))
    return km
