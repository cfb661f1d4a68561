"""The windows that dealers are asked for: morning, afternoon and evening."""

from dataclasses import replace

from elv_core.model.cars import Car
from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import Problem

USUAL_WINDOWS = ((8 * 60, 12 * 60), (12 * 60, 16 * 60), (16 * 60, 20 * 60))


def in_window(car: Car, window: tuple[int, int]) -> Car:
    """The dealer's closed hours still hold."""
    opens, closes = window
    for start, end in car.closed:
        opens = end if start <= opens < end else opens
        closes = start if start < closes <= end else closes
    closed = tuple(span for span in car.closed if opens < span[0] and span[1] < closes)
    return replace(car, opens=opens, closes=closes, closed=closed)


def usual_variants(car: Car) -> list[Car]:
    """The car in each usual window during which its dealer is not wholly closed."""
    return [other for window in USUAL_WINDOWS if (other := in_window(car, window)).opens < other.closes]


def with_car(problem: Problem, number: int, car: Car) -> Problem:
    return replace(problem, cars=(*problem.cars[:number], car, *problem.cars[number + 1 :]))


def routes_without(plan: Plan, number: int) -> Routes:
    return {
        truck: [rest for load in loads if (rest := tuple(car for car in load if car != number))]
        for truck, loads in plan.routes.items()
    }
