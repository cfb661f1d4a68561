"""The sentences that every view of a plan shares."""

import math
import re

from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.travel import SOURCE_LABELS
from elv_core.model.units import HALF_CENT, clock, dollars
from elv_core.roads.calibration import is_calibrated

UNNAMED_BROKER = "Broker not named"  # for the cars that are priced on their own rows


def quality(plan: Plan) -> str:
    """How good the plan is, claiming only what is proven."""
    scope = " that respects your choices" if plan.problem.choices else ""
    if plan.gap is None:
        return "Valid plan, not proven to be the best"
    if plan.status == "optimal":
        return f"Best possible plan{scope}"
    if plan.gap < HALF_CENT:
        claim = f"Cheapest plan for this many cars{scope}"
    else:
        claim = f"At most {dollars(math.ceil(round(plan.gap * 100, 4)) / 100)} above the best possible plan{scope}"
    return claim if plan.fewest_uncollected else f"{claim}; a plan that collects more cars may exist"


def travel_note(problem: Problem) -> str:
    """Which source costed the plan."""
    travel, source = problem.settings.travel, problem.table.source
    as_measured = source == "matrix" or not is_calibrated(travel)
    return SOURCE_LABELS[source] + ("." if as_measured else ". Driving times are adjusted for traffic.")


def day_name(problem: Problem) -> str:
    """The list's date, as "Thursday 1 November 2018"; empty unless it has exactly one."""
    dates = {car.date for car in problem.cars if car.date}
    return "".join(f"{date:%A} {date.day} {date:%B %Y}" for date in dates) if len(dates) == 1 else ""


def window(car: Car) -> str:
    return f"{clock(car.opens)}–{clock(car.closes)}"


def car_details(car: Car) -> str:
    flags = ["4x4"] * car.four_wheel_drive + ["not towable"] * (not car.towable)
    return ", ".join([car.size.value, *flags])


def dialled(phone: str) -> str:
    """The first North American number in what was typed, without its extension; empty if there is none."""
    number = re.search(r"(?:\+?1[ .-]?)?\(?\d{3}[ ).-]*\d{3}[ .-]*\d{4}(?!\d)", phone, re.ASCII)
    return re.sub(r"[^+\d]", "", number[0]) if number else ""


def whereabouts(car: Car) -> str:
    """The address and the postal code, or else the coordinates."""
    code_in_address = car.postal_code.replace(" ", "") in car.address.upper().replace(" ", "")
    written = ", ".join(filter(None, [car.address, "" if code_in_address else car.postal_code]))
    if car.place is None:
        return written
    written = written or f"{car.place.latitude:.5f}, {car.place.longitude:.5f}"
    return f"{written} (approximate place)" if car.place.approximate and not car.address else written
