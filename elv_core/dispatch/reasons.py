"""Why a car is not on one of our trucks. Each reason claims only what was checked against the plan in hand."""

from functools import lru_cache

from elv_core.dispatch.drafts import without_margins
from elv_core.dispatch.reach import can_make, companions, trucks_for, why_out_of_reach
from elv_core.language import Text, _, joined
from elv_core.model.brokers import Offer
from elv_core.model.openings import Opening, Room
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.units import HALF_CENT, clock, dollars, duration
from elv_core.waiting.in_words import why_it_waits


def reason(plan: Plan, car: int) -> Text:
    """Why a brokered or uncollected car is so, in a sentence or two of plain text."""
    choices = plan.problem.choices
    if car in plan.carried:
        return _("{truck} collects it.", truck=plan.carried[car].truck)
    if car in choices.cancelled:
        return _("It was cancelled.")
    if car in choices.waiting:
        return why_it_waits(plan.problem, car)
    if car in choices.ordered:
        return _("Its broker has the order in hand.")
    if car in choices.on_broker and car not in plan.brokered:
        return _("The broker that you gave it to has no price for it.")
    if car in choices.on_broker:
        broker = plan.brokered[car].broker
        return _("You gave it to {broker}.", broker=broker) if broker else _("You gave it to a broker.")
    why = _why_no_truck(plan, car)
    return why if car in plan.brokered else joined((why, _why_no_broker(plan, car)), by="spaces")


def margin_alone(plan: Plan, car: int) -> bool:
    """Whether the car is uncollected, has no place with the margin kept, and would have one with it spent."""
    problem = plan.problem
    if car not in plan.uncollected or not problem.settings.rules.margin_minutes or _openings(plan, car):
        return False
    loose = without_margins(plan)
    if _openings(loose, car):
        return True
    # Out of reach even of an empty truck. A re-plan must then say whether room can be made.
    return car not in problem.choices.margin_waived and (
        why_out_of_reach(problem, car) is not None and why_out_of_reach(loose.problem, car) is None
    )


def needs_a_call(plan: Plan, car: int) -> bool:
    """Whether the car is uncollected only until a broker agrees, by phone, to take it at short notice."""
    problem, choices = plan.problem, plan.problem.choices
    insisted = car in choices.on_truck or car in choices.off_brokers
    priced = problem.rates.offer(problem.cars[car], None, choices.refused.get(car, ())) is not None
    return car in choices.short_notice and car in plan.uncollected and priced and not insisted


def _why_no_truck(plan: Plan, car: int) -> Text:
    problem = plan.problem
    if margin_alone(plan, car):
        margin = duration(problem.settings.rules.margin_minutes)
        return _("Only the margin of {margin} keeps it off our trucks. You can waive that for this car.", margin=margin)
    if out_of_reach := why_out_of_reach(problem, car):
        return out_of_reach
    if openings := _openings(plan, car):
        return _compare(problem, car, min(openings, key=lambda opening: opening.extra_cost), problem.offers[car])
    trucks = trucks_for(problem, car)
    able = [truck for truck in trucks if can_make(problem, truck, (car,))]
    if not able:
        return _(
            "It can be collected in time only on a shared trip, as with {dealers}, and no planned trip can take it.",
            dealers=companions(problem, trucks, car),
        )
    if all(_rooms(plan)[truck.name].has_most_trips for truck in able):
        return _("No planned trip can take it, and each truck that could go for it already makes its most trips.")
    window = {"opens": clock(problem.cars[car].opens), "closes": clock(problem.cars[car].closes)}
    if car in problem.choices.on_truck:
        return _(
            "{truck} is full then: from {opens} to {closes} no trip can take it, and there is no room for another "
            "trip.",
            truck=able[0].name,
            **window,
        )
    return _(
        "The trucks are full then: from {opens} to {closes} no trip can take it, and there is no room for another "
        "trip.",
        **window,
    )


def _compare(problem: Problem, car: int, opening: Opening, offer: Offer | None) -> Text:
    if opening.joins:
        way = _("It would fit on {truck}'s {time} trip.", truck=opening.truck, time=clock(opening.joins.depart))
    else:
        way = _("It would fit on a trip of its own with {truck}.", truck=opening.truck)
    if offer is None:
        return joined((way, _("Plan again with more time.")), by="spaces")
    prices, saving = (
        {"theirs": dollars(offer.price), "ours": dollars(opening.extra_cost)},
        offer.price - opening.extra_cost,
    )
    if abs(saving) < HALF_CENT:
        verdict = _("The broker costs the same as we would: {ours}.", ours=prices["ours"])
    elif saving < 0:
        verdict = _("The broker is cheaper: {theirs} against our {ours}.", **prices)
    elif saving < problem.move_price(car, opening.truck) - problem.move_price(car, None) + HALF_CENT:
        verdict = _("It stays with the broker, as sent: our {ours} against {theirs} saves too little.", **prices)
    else:
        verdict = _("We could take it for {ours}, less than the broker's {theirs}: plan again to gain that.", **prices)
    net = [_("Our cost is net of the idle time saved.")] if problem.settings.rules.idle_penalty else []
    return joined((verdict, way, *net), by="spaces")


def _why_no_broker(plan: Plan, car: int) -> Text:
    problem, choices = plan.problem, plan.problem.choices
    if car in choices.on_truck:
        return _("You gave it to {truck}.", truck=choices.on_truck[car])
    if car in choices.off_brokers:
        return _("You kept it off brokers.")
    if needs_a_call(plan, car):
        return _(
            "Brokers need {notice} of notice, and its window closes at {closes}: phone one, or the dealer.",
            notice=duration(problem.settings.rules.broker_notice_minutes),
            closes=clock(problem.cars[car].closes),
        )
    if choices.refused.get(car):
        return _("Each broker with a price for it has refused it, or was called off.")
    return _("No broker has a price for it.")


def _openings(plan: Plan, car: int) -> list[Opening]:
    rooms = _rooms(plan)
    return [opening for truck in trucks_for(plan.problem, car) for opening in rooms[truck.name].openings(car)]


@lru_cache(maxsize=2)  # the plan, and the same without margins
def _rooms(plan: Plan) -> dict[str, Room]:
    return {name: Room(plan, truck) for name, truck in plan.problem.trucks.items()}
