"""Re-planning during the day: the time, what is already ordered, and what has happened."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from elv_core.dispatch import events
from elv_core.dispatch.drafts import car_name
from elv_core.language import _, pgettext
from elv_core.model.plan import Plan
from elv_core.model.units import clock
from elv_ui.changes.buttons import as_it_stands, pick_car, plan_again, pressed, refusals, trucks_in_service
from elv_ui.changes.car_form import Row, car_fields, read_car
from elv_ui.day.on_screen import today

_NOW, _OFFERED, _PRESSES = "changes.now", "changes.now.offered", "changes.presses"


@dataclass(frozen=True)
class _Event:
    why: str
    apply: Callable[[Plan], Plan] = lambda plan: plan
    new_row: Row | None = None


def day_changes(plan: Plan) -> None:
    day = today()
    time, orders = st.columns([1, 2])
    with time:
        now = _now(plan, day.key.date)
    with orders:
        ordered = [] if day.sent else _ordered(plan)  # sending has placed the orders
    # One's own press clears the answers, so that a second cannot add the same car again. Another person's change
    # does not, unless it gives the cars other numbers.
    presses, cars = st.session_state.get(_PRESSES, 0), hash(day.current.car_ids if day.current else ())
    event = _what_happened(plan, clock(now), f"changes.happened.{day.key.date}.{day.key.yard}.{cars}.{presses}")
    st.caption(_("Trips that have left by then stay as they are, and so do the cars that brokers have in hand."))
    if pressed(_("Re-plan from {time}", time=clock(now)), ready=event is not None, key="changes.replan") and event:
        with refusals():
            stands = as_it_stands(plan, now) if day.sent else events.set_time(plan, now, ordered)
            added = read_car(event.new_row, plan.problem.settings) if event.new_row else ()
            changed = event.apply(stands)
            st.session_state[_PRESSES] = presses + 1
            plan_again(plan, changed, added, why=event.why)


def _now(plan: Plan, date: datetime.date) -> int:
    """On the day itself the field follows the clock, until another time is typed."""
    moment = datetime.datetime.now()
    first_shift = min((truck.shift_start for truck in plan.problem.trucks.values()), default=0)
    usual = 60 * moment.hour + moment.minute if date == moment.date() else first_shift
    offered = datetime.time(*divmod(max(usual, plan.problem.choices.now), 60))
    was_for, was = st.session_state.get(_OFFERED, (None, None))
    if was_for != (date, plan.problem.choices.now) or st.session_state.get(_NOW, was) == was:
        st.session_state[_NOW] = offered
        st.session_state[_OFFERED] = ((date, plan.problem.choices.now), offered)
    now = st.time_input(_("Time now"), step=60, key=_NOW)
    return 60 * now.hour + now.minute


def _ordered(plan: Plan) -> list[int]:
    cars = [car for car in plan.brokered if car not in plan.problem.choices.on_broker]
    answers = {
        "all": pgettext("cars", "All"),
        "some": pgettext("cars", "Some"),
        "none": _("No more") if len(cars) < len(plan.brokered) else pgettext("cars", "None"),
    }
    label = _("Brokered cars already ordered")
    answer = st.radio(
        label, answers, format_func=answers.__getitem__, horizontal=True, disabled=not cars, key="changes.ordered"
    )
    if answer == "some":
        return st.multiselect(
            _("Ordered cars"), cars, format_func=lambda car: car_name(plan.problem, car), key="changes.orders"
        )
    return cars if answer == "all" else []


def _what_happened(plan: Plan, time: str, key: str) -> _Event | None:
    """None until the question has its whole answer."""
    choices = plan.problem.choices
    kinds = {
        "nothing": _("Nothing new"),
        "out": _("A truck is out"),
        **({"back": _("A truck is back")} if choices.trucks_out else {}),
        "cancelled": _("A car is cancelled or cannot be collected"),
        "added": _("A car is added"),
    }
    match st.radio(_("What has happened"), kinds, format_func=kinds.__getitem__, horizontal=True, key=key):
        case "out":
            if out := st.selectbox(_("Which truck"), trucks_in_service(plan), key=f"{key}.out"):
                return _Event(
                    _("{truck} went out of service at {time}", time=time, truck=out),
                    lambda plan: events.take_truck_out(plan, out),
                )
        case "back":
            if back := st.selectbox(_("Which truck"), sorted(choices.trucks_out), key=f"{key}.back"):
                return _Event(
                    _("{truck} came back at {time}", time=time, truck=back),
                    lambda plan: events.put_truck_back(plan, back),
                )
        case "cancelled":
            cars = [car for car in range(len(plan.problem.cars)) if car not in choices.cancelled]
            if (car := pick_car(plan, _("Which car"), cars, f"{key}.car")) is not None:
                why = _("{car} was cancelled at {time}", time=time, car=car_name(plan.problem, car))
                return _Event(why, lambda plan: events.cancel_car(plan, car))
        case "added":
            row = car_fields(f"{key}.new")
            return _Event(_("A car was added for {dealer} at {time}", time=time, dealer=row["dealer"]), new_row=row)
        case _:
            return _Event(_("Planned again from {time}", time=time))
    return None
