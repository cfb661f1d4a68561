"""A plan's headline figures, set against sending the same cars to brokers."""

from dataclasses import dataclass, replace

from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.units import HALF_CENT, counted, distance, dollars, duration, percent, rest_of


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


def headline_figures(plan: Plan) -> list[Figure]:
    cost, cars = plan.cost, len(plan.problem.cars) - len(plan.problem.choices.cancelled)
    trips, brokers = dollars(cost.trips, cents=False), dollars(cost.brokers, cents=False)
    driven = f"{counted(len(plan.trips), 'trip')}, {distance(plan.km)}"
    return [
        Figure("Cash", dollars(cost.cash), f"{trips} in trips, {brokers} to brokers"),
        Figure(
            "Idle cost",
            dollars(rest_of(cost.total, cost.cash)),
            f"{duration(cost.idle_minutes)} idle, {percent(plan.time_use)} busy",
        ),
        Figure("Total", dollars(cost.total), "Cash plus idle cost"),
        Figure("Fleet share", percent(plan.fleet_share), f"{len(plan.carried):,} of {counted(cars, 'car')}, {driven}"),
    ]


def all_to_brokers(plan: Plan) -> Plan:
    """The cars that the plan collects, each at its broker's price, while the same trucks stand idle.

    Its uncollected cars are those that the plan's trucks take, and no broker would.
    """
    choices = plan.problem.choices
    same_cars = Choices(on_broker=choices.on_broker, cancelled=choices.cancelled | set(plan.uncollected))
    return Plan(replace(plan.problem, choices=same_cars))


def comparison(plan: Plan) -> str:
    """The plan against all to brokers, in cash and in total. Empty where there is nothing to compare."""
    brokers = all_to_brokers(plan)
    if not plan.trips or not brokers.brokered:
        return ""
    ours, theirs = plan.cost, brokers.cost
    would_cost, differs = f"{dollars(theirs.cash)} in cash", f"{_more_or_less(ours.cash - theirs.cash)} in cash"
    if theirs.idle_cost:
        would_cost += f", {dollars(theirs.total)} with the trucks idle"
        differs += f" and {_more_or_less(ours.total - theirs.total)} in total"
    if not brokers.uncollected:
        return f"Against sending everything to brokers ({would_cost}): {differs}."
    return (
        f"Brokers have a price for only {counted(len(brokers.brokered), 'car')} ({would_cost}). "
        f"This plan collects {counted(len(brokers.uncollected), 'more car')}, so the two are not like for like."
    )


def _more_or_less(difference: float) -> str:
    if abs(difference) < HALF_CENT:
        return "the same"
    return f"{dollars(abs(difference))} {'more' if difference > 0 else 'less'}"
