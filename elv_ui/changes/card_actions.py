"""What can be done with a car or a trip: the buttons on its card, and what each does."""

from typing import Any

from elv_core.dispatch import decisions
from elv_core.dispatch.choices_in_words import release_words
from elv_core.dispatch.drafts import car_name, trip_name
from elv_core.dispatch.reasons import reason
from elv_core.errors import InputError
from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.trucks_and_brokers import car_id, trip_id
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_ui.changes import own_truck_question
from elv_ui.changes.buttons import plan_again, show_as_it_is, trucks_in_service
from elv_ui.changes.drop_targets import placed, same_trip, why_fixed
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json, action, group


def choices_of(shown: Plan, plan: Plan) -> dict[str, Json]:
    return _choices_of_cars(plan) | {trip_id(shown, trip): _trip_choices(plan, trip) for trip in shown.trips}


def notes_on(plan: Plan, car: int) -> list[str]:
    """What takes too long to work out for every car beforehand."""
    if car in plan.carried:
        return list(filter(None, [why_fixed(plan, car)]))
    return [] if car in plan.problem.choices.cancelled else [str(reason(plan, car))]


def change_trip(shown: Plan, plan: Plan, on_board: Trip, *, lock: bool) -> None:
    if (trip := same_trip(plan, on_board)) is None:
        raise InputError(PLAN_HAS_CHANGED)
    if lock:
        show_as_it_is(decisions.lock(plan, trip), why=_("Locked {trip}", trip=trip_name(trip)))
    else:
        plan_again(shown, decisions.unlock(plan, trip), why=_("Unlocked {trip}", trip=trip_name(trip)))


def change_car(shown: Plan, plan: Plan, index: int, name: str, value: Any) -> None:
    car = car_name(plan.problem, index)
    match name:
        case "place":
            show_as_it_is(placed(shown, plan, index, value), why=_("Moved {car} by hand", car=car))
        case "truck":
            why = _("Gave {car} to {truck}", car=car, truck=value)
            plan_again(shown, decisions.give_to_truck(plan, index, value), why=why)
        case "any truck":
            plan_again(shown, decisions.keep_off_brokers(plan, index), why=_("Kept {car} off brokers", car=car))
        case "broker":
            plan_again(shown, decisions.give_to_broker(plan, index), why=_("Gave {car} to a broker", car=car))
        case "release":
            plan_again(shown, decisions.release(plan, index), why=_("Left {car} to the planner", car=car))
        case "ask":
            own_truck_question.ask(shown, plan, index)
        case "use answer":
            show_as_it_is(own_truck_question.answer(shown, plan, index), why=_("Kept {car} off brokers", car=car))


@once_a_plan
def _choices_of_cars(plan: Plan) -> dict[str, Json]:
    return {car_id(car): _car_choices(plan, car) for car in range(len(plan.problem.cars))}


def _car_choices(plan: Plan, car: int) -> Json:
    is_movable, release = not why_fixed(plan, car), release_words(plan, car)
    groups = group(_("Or re-plan, and give it to"), _carriers(plan, car) if is_movable else [])
    groups += group("", [action(release, "release")] if release else [])
    return {"movable": is_movable, "hasMore": True, "groups": groups}


def _carriers(plan: Plan, car: int) -> list[Json]:
    problem, choices = plan.problem, plan.problem.choices
    carriers = [
        action(truck, "truck", truck) for truck in trucks_in_service(plan) if truck != choices.on_truck.get(car)
    ]
    if carriers and car not in choices.off_brokers:
        carriers.append(action(_("Any truck"), "any truck"))
    if car not in choices.on_broker and problem.rates.offer(problem.cars[car]):
        carriers.append(action(_("A broker"), "broker"))
    return carriers


def _trip_choices(plan: Plan, on_board: Trip) -> Json:
    choices, trip = plan.problem.choices, same_trip(plan, on_board)
    if trip is None or choices.has_left(trip):
        return {"movable": False}
    toggle = (
        action(_("Unlock and re-plan"), "unlock") if trip in choices.locked else action(_("Lock this trip"), "lock")
    )
    meaning = _("A locked trip keeps its truck, its cars, their order and its times in every re-plan.")
    return {"movable": False, "groups": group(meaning, [toggle])}
