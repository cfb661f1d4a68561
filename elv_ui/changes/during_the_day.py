"""Re-planning during the day: the time, what is already ordered, and what has happened."""

import csv
import datetime
import io

import streamlit as st

from elv_core.dispatch import events
from elv_core.dispatch.drafts import car_name
from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.reading import read_list
from elv_core.model.cars import Car, Size
from elv_core.model.plan import Plan
from elv_core.model.units import clock
from elv_ui.changes.buttons import pick_car, plan_again, pressed, refusals, trucks_in_service
from elv_ui.shell.safe_text import plain

_NOTHING, _OUT, _BACK = "Nothing new", "A truck is out", "A truck is back"
_CANCELLED, _ADDED = "A car is cancelled", "A car is added"


def day_changes(plan: Plan) -> None:
    choices = plan.problem.choices
    time, orders = st.columns([1, 2])
    with time:
        now = _now(plan)
    with orders:
        ordered = _ordered(plan)
    happenings = [_NOTHING, _OUT, *([_BACK] if choices.trucks_out else []), _CANCELLED, _ADDED]
    # A new plan clears the answer, so that a second press cannot add the same car again.
    happened = st.radio("What has happened", happenings, horizontal=True, key=f"changes.happened.{id(plan)}")
    truck, car, row = None, None, None
    if happened in (_OUT, _BACK):
        truck = st.selectbox("Which truck", trucks_in_service(plan) if happened == _OUT else sorted(choices.trucks_out))
    elif happened == _CANCELLED:
        cars = [car for car in range(len(plan.problem.cars)) if car not in choices.cancelled]
        car = pick_car(plan, "Which car", cars, "changes.cancelled")
    elif happened == _ADDED:
        row = _new_row()
    st.caption("Trips that have left by then stay as they are, and so do the cars already ordered.")
    if pressed(f"Re-plan from {clock(now)}", ready=happened == _NOTHING or (truck, car, row) != (None, None, None)):
        with refusals():
            draft = events.set_time(plan, now, ordered)
            if truck is not None:
                draft = (events.take_truck_out if happened == _OUT else events.put_truck_back)(draft, truck)
            if car is not None:
                draft = events.cancel_car(draft, car)
            plan_again(plan, draft, _read_row(plan, row) if row else ())


def _now(plan: Plan) -> int:
    first_shift = min((truck.shift_start for truck in plan.problem.trucks.values()), default=0)
    usual = datetime.time(*divmod(plan.problem.choices.now or first_shift, 60))
    now = st.time_input("Time now", usual, step=300)
    return 60 * now.hour + now.minute


def _ordered(plan: Plan) -> list[int]:
    cars = [car for car in plan.brokered if car not in plan.problem.choices.on_broker]
    answers = ["All", "Some", "No more" if len(cars) < len(plan.brokered) else "None"]
    answer = st.radio("Brokered cars already ordered", answers, horizontal=True, disabled=not cars)
    if answer == "Some":
        return st.multiselect("Ordered cars", cars, format_func=lambda car: car_name(plan.problem, car))
    return cars if answer == "All" else []


def _new_row() -> dict[str, object]:
    """A row of the day's list, so that the list's reader judges it."""
    dealer, place = st.columns(2)
    opens, closes, size, price = st.columns(4)
    flags = st.container(horizontal=True)
    return {
        "dealer": dealer.text_input("Dealer"),
        "postal_code": place.text_input("Postal code", placeholder="H7P 5H5"),
        "opens": opens.text_input("Opens", "12:00"),
        "closes": closes.text_input("Closes", "16:00"),
        "size": size.selectbox("Size", [str(size) for size in Size]),
        "broker_price": price.text_input("Broker price", help="Leave it empty to use the rate card."),
        "four_wheel_drive": "yes" if flags.checkbox("4x4") else "no",
        "towable": "yes" if flags.checkbox("Can be towed", value=True) else "no",
        "phone": dealer.text_input("Phone"),
        "address": place.text_input("Address"),
    }


def _read_row(plan: Plan, row: dict[str, object]) -> tuple[Car, ...]:
    text = io.StringIO()
    csv.writer(text).writerows([row.keys(), row.values()])
    try:
        read = read_list(text.getvalue().encode(), settings=plan.problem.settings)
    except InputError as error:
        raise InputError(Remark(fault.message) for fault in error.faults) from None
    for warning in read.warnings:
        st.toast(plain(warning.message), icon=":material/warning:", duration="infinite")
    return read.cars
