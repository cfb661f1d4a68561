"""A plan as plain data for `templates/map/plan.js`, which puts each string on the page as text."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elv_core.exports.itinerary.details import car_marks, details_of_car, details_of_trip
from elv_core.exports.itinerary.progress import NOT_STARTED, Progress
from elv_core.exports.itinerary.trucks_and_brokers import Line, Outing, TruckDay, car_id, truck_days
from elv_core.language import _, ngettext
from elv_core.model.plan import Plan
from elv_core.roads.contract import Point

Json = dict[str, Any]

_LANES = 4  # more would stand too far from the road


def plan_features(plan: Plan, *, highlight: Collection[int] = (), progress: Progress = NOT_STARTED) -> Json:
    problem, drawing = plan.problem, _Drawing(plan, frozenset(highlight), progress)
    days = [day for day in truck_days(plan) if day.outings]
    others = [
        {"name": _("Brokers"), "kind": "brokered", "cars": drawing.pins(plan.brokered, "")},
        {"name": _("Not collected"), "kind": "uncollected", "cars": drawing.pins(plan.uncollected, "!")},
        {
            "name": _("Left for a later day"),
            "kind": "brokered later",
            "cars": drawing.pins(problem.choices.waiting, ""),
        },
    ]
    return {
        "trucks": [drawing.truck(day, number % _LANES) for number, day in enumerate(days)],
        "others": [group for group in others if group["cars"]],
        "yards": [
            {"at": (place.latitude, place.longitude), "label": _("Yard"), "title": yard.name}
            for yard, place in zip(problem.settings.yards, problem.yard_places, strict=True)
            if place
        ],
        "legend": {"title": _("Legend"), "all": _("All"), "none": _("None"), "keys": drawing.keys(days)},
    }


@dataclass(frozen=True)
class _Drawing:
    plan: Plan
    highlight: frozenset[int]
    progress: Progress

    def truck(self, day: TruckDay, lane: int) -> Json:
        looks = {"fill": day.colour.fill, "ink": day.colour.ink, "lane": lane}
        return {"name": day.truck.name, "count": day.cars, **looks, "trips": list(map(self._trip, day.outings))}

    def pins(self, cars: Iterable[int], label: str) -> list[Json]:
        """None for a car that has no place."""
        return [
            {
                "id": car_id(car),
                "at": (place.latitude, place.longitude),
                "label": label,
                "marks": [*car_marks(car, self.progress), *["highlighted"] * (car in self.highlight)],
                **vars(details_of_car(self.plan, car, self.progress)),
            }
            for car in cars
            if (place := self.plan.problem.cars[car].place)
        ]

    def keys(self, days: Sequence[TruckDay]) -> list[tuple[str, str, str]]:
        """The legend's lines: a symbol's CSS classes, its label, and what it means."""
        lines = [line for day in days for outing in day.outings for line in outing.lines]
        unplaced = sum(car.place is None for car in self.plan.problem.cars)
        missing = ngettext(
            "Not on the map: {count} car with no place", "Not on the map: {count} cars with no place", unplaced
        )
        keys = [
            (bool(lines), ("pin stop", "1", _("Stops, in order"))),
            (bool(lines), ("line homeward", "", _("Back to the yard"))),
            (any(map(self._is_dashed, lines)), ("line dashed", "", _("Road not drawn"))),
            (bool(self.highlight), ("pin highlighted", "", _("Changed hands"))),
            (bool(unplaced), ("", "", missing)),
        ]
        return [key for is_needed, key in keys if is_needed]

    def _trip(self, outing: Outing) -> Json:
        details = details_of_trip(self.plan, outing)
        stops = [pin for visit in outing.visits for pin in self.pins([visit.stop.car], str(visit.number))]
        wasted = self.pins((stop.car for stop in outing.trip.wasted), "✕")
        return {
            "id": outing.id,
            "title": f"{details.title} · {details.lines[0]}",
            "legs": [
                {"steps": _steps(line.points), "homeward": line.homeward, "dashed": self._is_dashed(line)}
                for line in outing.lines
            ],
            "stops": stops + wasted,
        }

    def _is_dashed(self, line: Line) -> bool:
        return self.plan.problem.table.on_roads and not line.on_roads


def _steps(points: Sequence[Point]) -> list[int]:
    """Latitudes and longitudes in turn, in steps of 0.00001° from the point before: a fifth of the text."""
    return list(map(int, np.diff(np.rint(1e5 * np.array(points)), axis=0, prepend=0).flat))
