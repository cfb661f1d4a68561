"""Uncollected cars that the dispatcher can still save: with a phone call to a broker, or by spending the margin."""

import streamlit as st

from elv_core.dispatch.decisions import broker_offers
from elv_core.dispatch.drafts import car_name
from elv_core.dispatch.margins import waive_margin
from elv_core.dispatch.placings import Mover
from elv_core.dispatch.reasons import margin_alone, needs_a_call, reason
from elv_core.language import _, joined, ngettext
from elv_core.model.brokers import Offer
from elv_core.model.plan import Plan
from elv_core.model.units import dollars
from elv_ui.changes.buttons import as_it_stands, plan_again, pressed, refusals, show_as_it_is
from elv_ui.shell.safe_text import plain

_MOST_SHOWN = 4
_MOST_BROKERS = 3


def stranded_cars(plan: Plan) -> None:
    """Shows nothing on a usual day. The window that closes first comes first."""
    cars = [car for car in plan.uncollected if needs_a_call(plan, car) or margin_alone(plan, car)]
    cars.sort(key=lambda car: plan.problem.cars[car].closes)
    for car in cars[:_MOST_SHOWN]:
        with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"stranded_{car}"):
            _ways_out(plan, car)
    if more := len(cars[_MOST_SHOWN:]):
        st.caption(ngettext("{count} more car follows these.", "{count} more cars follow these.", more))


def _ways_out(plan: Plan, car: int) -> None:
    name, phone, call = car_name(plan.problem, car), plan.problem.cars[car].phone, needs_a_call(plan, car)
    title = _("Phone about {car}", car=name) if call else _("{car} is not collected", car=name)
    words = [reason(plan, car), *([_("The dealer's number is {phone}.", phone=phone)] if call and phone else [])]
    st.markdown(
        f":material/{'call' if call else 'schedule'}: **{plain(title)}**  \n{plain(joined(words, by='spaces'))}",
        width="stretch",
    )
    with refusals():
        if margin_alone(plan, car) and _pressed(_("Waive the margin for this car"), f"waive.{car}"):
            plan_again(plan, waive_margin(as_it_stands(plan), car), why=_("The margin was waived for {car}", car=name))
        for number, offer in enumerate(broker_offers(plan, car)[:_MOST_BROKERS] if call else ()):
            if _pressed(_agreed(offer), f"agreed.{car}.{number}"):
                why = _("A broker agreed by phone to take {car}", car=name)
                show_as_it_is(Mover(as_it_stands(plan), car).to_broker(offer).made(), why=why)


def _agreed(offer: Offer) -> str:
    if offer.broker:
        return _("{broker} has agreed, at {price}", broker=offer.broker, price=dollars(offer.price))
    return _("A broker has agreed, at {price}", price=dollars(offer.price))


def _pressed(label: str, key: str) -> bool:
    return pressed(plain(label), primary=False, key=f"stranded.{key}")
