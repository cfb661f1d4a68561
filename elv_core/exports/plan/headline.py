"""A plan's headline: what is paid, how sure the plan is, and how it compares with sending the same cars to brokers."""

from dataclasses import dataclass, replace

from elv_core.exports.itinerary.sentences import trips
from elv_core.language import _, joined, ngettext
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.risk import holding_sentence, risk_basis, risk_of, risk_sentence
from elv_core.model.units import HALF_CENT, distance, dollars, duration, rest_of


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


def headline_figures(plan: Plan) -> list[Figure]:
    cost, cars = plan.cost, len(plan.problem.cars) - len(plan.problem.choices.set_aside)
    ours, theirs = dollars(cost.trips, cents=False), dollars(cost.brokers, cents=False)
    return [
        Figure(_("Paid"), dollars(cost.cash), _("{trips} in trips, {brokers} to brokers", trips=ours, brokers=theirs)),
        Figure(_("Idle cost"), dollars(rest_of(cost.total, cost.cash)), _idle_time(plan)),
        Figure(_("Total"), dollars(cost.total), _("Paid plus idle cost")),
        Figure(
            _("Cars on our trucks"),
            _("{ours:,} of {all:,}", ours=len(plan.carried), all=cars),
            joined([trips(len(plan.trips)), distance(plan.km)], by="commas"),
        ),
    ]


def _idle_time(plan: Plan) -> str:
    breaks, traffic = plan.break_minutes, max(0, plan.rush_minutes)
    parts = [_("{time} idle", time=duration(plan.cost.idle_minutes - breaks - traffic))]
    parts += [_("{time} of breaks", time=duration(breaks))] * bool(breaks)
    parts += [_("{time} in traffic", time=duration(traffic))] * bool(traffic)
    return joined(parts, by="commas")


def total_explained(plan: Plan) -> str:
    """Empty where the total is just what is paid."""
    settings = plan.problem.settings
    if not settings.rules.idle_penalty:
        return ""
    return _(
        "A truck and driver cost {amount} a day, busy or not. The total adds their idle time to what is paid, "
        "and the planner keeps that total low.",
        amount=dollars(settings.rules.idle_penalty * settings.truck_day_minutes, cents=False),
    )


def risk_in_words(plan: Plan) -> tuple[str, str]:
    """How often the plan holds, and what that rests on. Both are empty if no truck goes out."""
    if not plan.trips:
        return "", ""
    troubles, basis = risk_sentence(risk_of(plan)), risk_basis(plan.problem.settings)
    return (held, joined((troubles, basis), by="spaces")) if (held := holding_sentence(plan)) else (troubles, basis)


def all_to_brokers(plan: Plan) -> Plan:
    """The cars that the plan collects, each at its broker's price, while the same trucks stand idle.

    Its uncollected cars are those that the plan's trucks take, and no broker would.
    """
    choices = plan.problem.choices
    same_cars = Choices(on_broker=choices.on_broker, cancelled=choices.set_aside | set(plan.uncollected))
    return Plan(replace(plan.problem, choices=same_cars))


def comparison(plan: Plan) -> str:
    """The plan against all to brokers, in what is paid and in total. Empty where there is nothing to compare."""
    brokers = all_to_brokers(plan)
    if not plan.trips or not brokers.brokered:
        return ""
    ours, theirs = plan.cost, brokers.cost
    if brokers.uncollected:
        return ngettext(
            "Brokers have a price for only {count} car, at {amount}. This plan collects {more} more, "
            "so the two are not like for like.",
            "Brokers have a price for only {count} cars, at {amount}. This plan collects {more} more, "
            "so the two are not like for like.",
            len(brokers.brokered),
            amount=dollars(theirs.cash),
            more=len(brokers.uncollected),
        )
    amounts = {"theirs": dollars(theirs.cash), "ours": dollars(ours.cash)}
    if abs(ours.cash - theirs.cash) < HALF_CENT:
        paid = _("Brokers would take all these cars for {theirs}: this plan pays the same.", **amounts)
    else:
        paid = _("Brokers would take all these cars for {theirs}, and this plan pays {ours}.", **amounts)
    if not theirs.idle_cost:
        return paid
    idle = _(
        "With your trucks and drivers standing idle, a day of brokers costs {theirs} in total, and this plan {ours}.",
        theirs=dollars(theirs.total),
        ours=dollars(ours.total),
    )
    return joined([paid, idle], by="spaces")
