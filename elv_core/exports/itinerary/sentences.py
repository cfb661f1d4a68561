"""The sentences that every view of a plan shares."""

import math
import re

from elv_core.language import _, joined, ngettext, pgettext
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Yard
from elv_core.model.timing import windows
from elv_core.model.travel import SOURCE_LABELS
from elv_core.model.units import HALF_CENT, clock, dollars, long_date
from elv_core.roads.calibration import is_calibrated

UNNAMED_BROKER = _("Broker not named")  # for the cars that are priced on their own rows


def quality(plan: Plan) -> str:
    """How good the plan is, claiming only what is proven."""
    gap = quality_gap(plan)
    if gap is None:
        return _("Valid plan, not proven to be the best")
    claim = _claim(plan, dollars(math.ceil(round(gap * 100, 4)) / 100) if gap >= HALF_CENT else None)
    if plan.problem.coming_days or plan.problem.choices.waiting:
        claim = _("{claim}, for the cars taken today", claim=claim)
    return claim if plan.fewest_uncollected else _("{claim}; a plan that collects more cars may exist", claim=claim)


def quality_gap(plan: Plan) -> float | None:
    """The gap on what the planner was asked to minimise."""
    return plan.steady_gap if _counts_moves(plan) else plan.gap


def _counts_moves(plan: Plan) -> bool:
    return plan.steady_gap is not None and plan.status != "optimal"


def _claim(plan: Plan, gap: str | None) -> str:
    if _counts_moves(plan):
        price = dollars(plan.problem.settings.rules.move_price)
        if gap:
            return _("At most {gap} above the best plan, counting {price} for each car moved", gap=gap, price=price)
        return _("Best possible plan, counting {price} for each car moved", price=price)
    if plan.problem.choices:
        if gap:
            return _("At most {gap} above the best possible plan that respects your choices", gap=gap)
        if plan.fewest_uncollected:
            return _("Best possible plan that respects your choices")
        return _("Cheapest plan for this many cars that respects your choices")
    if gap:
        return _("At most {gap} above the best possible plan", gap=gap)
    return _("Best possible plan") if plan.fewest_uncollected else _("Cheapest plan for this many cars")


def travel_note(problem: Problem) -> str:
    """Which source costed the plan."""
    travel, source = problem.settings.travel, problem.table.source
    if source == "matrix" or not is_calibrated(travel):
        return _("{source}.", source=SOURCE_LABELS[source])
    return _("{source}. Driving times are adjusted for traffic.", source=SOURCE_LABELS[source])


def day_name(problem: Problem) -> str:
    """The day's date, or else the list's, as "Thursday 1 November 2018"; empty unless it has exactly one."""
    dates = {problem.date} if problem.date else {car.date for car in problem.cars if car.date}
    return long_date(dates.pop()) if len(dates) == 1 else ""


def cars(count: int) -> str:
    return ngettext("{count:,} car", "{count:,} cars", count)


def trips(count: int) -> str:
    return ngettext("{count:,} trip", "{count:,} trips", count)


def period(start: int, end: int) -> str:
    return _("{start}–{end}", start=clock(start), end=clock(end))


def window(car: Car) -> str:
    """With any closed hours taken out: "08:00–12:00 and 13:00–17:00"."""
    return joined(period(*part) for part in windows(car) or [(car.opens, car.closes)])


def closed_hours(car: Car) -> str:
    return joined(period(*part) for part in car.closed) if car.closed else ""


def car_details(car: Car) -> str:
    flags = [_("4x4")] * car.four_wheel_drive + [_("not towable")] * (not car.towable)
    return joined([car.size.label, *flags], by="commas")


def car_identity(car: Car) -> str:
    """What finds the car on a lot; empty if the list does not say."""
    parts = [
        car.vehicle,
        car.reference and _("stock no. {reference}", reference=car.reference),
        car.plate and _("plate {plate}", plate=car.plate),
        car.vin and _("VIN {vin}", vin=car.vin),
    ]
    return joined(filter(None, parts), by="commas") if any(parts) else ""


def place_on_truck(name: str) -> str:
    """The word for what `loading.place_name` gives."""
    return pgettext("place on a truck", "towed") if name == "towed" else pgettext("place on a truck", "deck")


def dialled(phone: str) -> str:
    """The first North American number in what was typed, without its extension; empty if there is none."""
    number = re.search(r"(?:\+?1[ .-]?)?\(?\d{3}[ ).-]*\d{3}[ .-]*\d{4}(?!\d)", phone, re.ASCII)
    return re.sub(r"[^+\d]", "", number[0]) if number else ""


def yard_address(yard: Yard) -> str:
    """With its name, for a broker who may never have been there."""
    code = "" if yard.postal_code in (yard.address or "").upper() else yard.postal_code
    written = ", ".join(filter(None, [yard.address, code]))
    if yard.latitude is not None and not yard.address:  # its postal code may be merely the default
        written = f"{yard.latitude:.5f}, {yard.longitude:.5f}"
    return _("{yard} ({address})", yard=yard.name, address=written)


def whereabouts(car: Car) -> str:
    """The address and the postal code, or else the coordinates."""
    code_in_address = car.postal_code.replace(" ", "") in car.address.upper().replace(" ", "")
    written = ", ".join(filter(None, [car.address, "" if code_in_address else car.postal_code]))
    if car.place is None:
        return written
    written = written or f"{car.place.latitude:.5f}, {car.place.longitude:.5f}"
    return _("{place} (approximate place)", place=written) if car.place.approximate and not car.address else written
