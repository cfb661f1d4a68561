"""Deciding about one car, or one trip."""

from collections.abc import Callable

import streamlit as st

from elv_core.dispatch import by_hand, decisions
from elv_core.dispatch.choices_in_words import release_words, whereabouts
from elv_core.dispatch.drafts import draft, has_left
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.model.units import dollars
from elv_ui.changes.buttons import pick_car, plan_again, pressed, refusals, show_as_it_is, trip_label, trucks_in_service
from elv_ui.shell.safe_text import plain

_PLACES = ("First", "Second", "Third")


def car_changes(plan: Plan) -> None:
    car = pick_car(plan, "Car", range(len(plan.problem.cars)), "changes.car")
    if car is None:
        st.caption("Give it to a truck or a broker, move it by hand, or ask why it is not on one of our trucks.")
        return
    st.markdown(plain(whereabouts(plan, car)))
    actions: dict[str, Callable[[Plan, int], None]] = {
        "Give it to a truck": _give_to_truck,
        "Give it to a broker": _give_to_broker,
        "Keep it off brokers": _keep_off_brokers,
        "Move it by hand": _move_by_hand,
    }
    if words := release_words(plan, car):
        actions[words] = _release
    action = st.radio("What to do with it", list(actions), horizontal=True, key="changes.action")
    with refusals():
        actions[action](plan, car)


def trip_changes(plan: Plan) -> None:
    trip = st.selectbox("Trip", _trips_to_come(plan), format_func=lambda trip: trip_label(plan, trip))
    st.caption("A locked trip keeps its truck, its cars, their order and its times in every re-plan.")
    with refusals(), st.container(horizontal=True):
        if trip in plan.problem.choices.locked:
            if trip and pressed("Unlock and re-plan"):
                plan_again(plan, decisions.unlock(plan, trip))
        elif trip and pressed("Lock this trip"):
            show_as_it_is(decisions.lock(plan, trip))
        if pressed("Re-plan the rest", primary=False):
            plan_again(plan, draft(plan))


def _give_to_truck(plan: Plan, car: int) -> None:
    truck = st.selectbox("Truck", trucks_in_service(plan), key="changes.truck")
    if truck and pressed("Give it and re-plan"):
        plan_again(plan, decisions.give_to_truck(plan, car, truck))


def _give_to_broker(plan: Plan, car: int) -> None:
    offer = st.selectbox(
        "Broker",
        decisions.broker_offers(plan, car),
        format_func=lambda offer: f"{offer.broker or 'At the price on the list'}: {dollars(offer.price)}",
        placeholder="No broker has a price for this car",
    )
    if offer and pressed("Give it and re-plan"):
        plan_again(plan, decisions.give_to_broker(plan, car, offer.broker))


def _keep_off_brokers(plan: Plan, car: int) -> None:
    if pressed("Keep it and re-plan"):
        plan_again(plan, decisions.keep_off_brokers(plan, car))


def _release(plan: Plan, car: int) -> None:
    if pressed("Re-plan with this car free"):
        plan_again(plan, decisions.release(plan, car))


def _move_by_hand(plan: Plan, car: int) -> None:
    targets: list[Trip | str] = [*_trips_to_come(plan), *trucks_in_service(plan)]
    target = st.selectbox(
        "Move to",
        targets,
        format_func=lambda to: f"A new trip of {to}" if isinstance(to, str) else trip_label(plan, to),
    )
    st.caption(
        "No other car moves, and this one stays on that truck in later re-plans. Lock the trip to keep its order."
    )
    if isinstance(target, Trip):
        place = st.radio("Loaded", _PLACES[: len({*target.load, car})], horizontal=True)
        if pressed("Move it"):
            show_as_it_is(by_hand.move_to_trip(plan, car, target, _PLACES.index(place)))
    elif target and pressed("Move it"):
        show_as_it_is(by_hand.move_to_new_trip(plan, car, target))


def _trips_to_come(plan: Plan) -> list[Trip]:
    return [trip for trip in plan.trips if not has_left(plan.problem, trip)]
