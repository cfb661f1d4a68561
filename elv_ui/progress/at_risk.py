"""The flag for a window that will probably be missed, with the re-plan that may save it."""

import streamlit as st

from elv_core.language import _, joined, ngettext
from elv_core.model.units import clock
from elv_core.workdays import Day
from elv_core.workdays.facts.recording import outcome
from elv_core.workdays.facts.so_far import forecasts
from elv_core.workdays.under_way import minute_now
from elv_ui.changes.buttons import as_it_stands, plan_again, pressed
from elv_ui.day.on_screen import pinned_refusals
from elv_ui.shell.safe_text import plain

_MOST_NAMED = 3


def at_risk_notice(day: Day) -> None:
    """It is about the version sent, which the drivers follow whatever draft is on screen."""
    if day.sent is None or day.current is None or not day.reports:
        return
    facts = outcome(day)
    late = [(facts.cars[car].car, own) for car, own in forecasts(facts, minute_now(day)).items() if own.will_miss]
    if not late:
        return
    late.sort(key=lambda pair: pair[0].closes)
    sentences = [
        ngettext("{count} window will probably be missed.", "{count} windows will probably be missed.", len(late)),
        *(
            _(
                "{dealer} closes at {closes}, and {truck} is expected at {time}.",
                dealer=car.dealer_label,
                closes=clock(car.closes),
                truck=forecast.truck,
                time=clock(forecast.arrive),
            )
            for car, forecast in late[:_MOST_NAMED]
        ),
        *([_("Drivers have not been sent the draft yet.")] if day.is_draft else []),
    ]
    with st.container(horizontal=True, vertical_alignment="center", key="at_risk"):
        st.warning(plain(joined(sentences, by="spaces")), icon=":material/schedule:")
        if pressed(_("Re-plan from here"), primary=not day.is_draft, key="replan_from_here"):
            with pinned_refusals():
                plan = day.current.plan
                plan_again(plan, as_it_stands(plan), why=_("Planned again for a window at risk"))
