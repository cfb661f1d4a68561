"""Calls worth making, under a draft. They are looked for in the background, once for everyone on that day."""

import datetime
import threading

import streamlit as st

from elv_core.calls.suggestions import NO_CALL, Call
from elv_core.intake.car_list.editing import with_window
from elv_core.jobs import Job
from elv_core.office.days.quoting import find_calls
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.units import clock
from elv_core.workdays import Day, DayKey
from elv_core.workdays.entries import Version
from elv_core.workdays.out_of_date import changed_since
from elv_ui.cars.working_list import working_list
from elv_ui.changes.buttons import pressed, refusals, show_as_it_is
from elv_ui.day.on_screen import day_settings
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk, job_queue

_MOST_CARS = 150  # past this, a few seconds' luck with the plan outweighs any one window
_MOST_DAYS_KEPT = 8
_LOOK_EVERY_SECONDS = 2

_searches: dict[DayKey, tuple[int, Job[list[Call]]]] = {}  # with the serial of the version that each is for
_starting = threading.Lock()


def calls_section(day: Day) -> None:
    if day.current is None or not _has_a_use(day, day.current):
        return
    with st.container(key="calls"), refusals():
        st.subheader(_("Calls worth making"), anchor=False)
        search = _search_for(day.key, day.current)
        st.fragment(_show, run_every=None if search.done else _LOOK_EVERY_SECONDS)(search, day.current.plan)


def _has_a_use(day: Day, version: Version) -> bool:
    is_open = not day.sent and day.key.date >= datetime.date.today() and working_list().cars is not None
    is_current = not changed_since(version, None, day_settings(), desk().rates)
    return is_open and is_current and len(version.plan.problem.cars) <= _MOST_CARS


def _search_for(key: DayKey, version: Version) -> Job[list[Call]]:
    with _starting:
        serial, search = _searches.pop(key, (None, None))
        if search is None or serial != version.serial:
            if search:
                search.stop()
            search = job_queue().submit(find_calls, version.plan, urgent=False)
        _searches[key] = version.serial, search
        for stale in list(_searches)[:-_MOST_DAYS_KEPT]:
            _searches.pop(stale)[1].stop()
    return search


def _show(search: Job[list[Call]], plan: Plan) -> None:
    with refusals():
        done = search.done
        so_far = search.result() if done else search.reports[-1] if search.reports else []
        calls = [call for call in so_far if _is_as_listed(call, plan)] if isinstance(so_far, list) else []
        for call in calls:
            _offer(call)
        if not done:
            st.caption(_("Trying other windows for each car. The plan can be sent meanwhile."))
        else:
            alone = _("Each saving is on the total, with that one change alone. They do not add up.")
            st.caption(plain(alone if calls else NO_CALL))


def _is_as_listed(call: Call, plan: Plan) -> bool:
    listed = working_list().cars
    return listed is not None and listed.cars[call.car : call.car + 1] == (plan.problem.cars[call.car],)


def _offer(call: Call) -> None:
    asked = call.asked
    with st.container(horizontal=True, vertical_alignment="center"):
        agreed = pressed(_("They agree"), primary=False, key=f"calls.agreed.{call.car}.{asked.opens}")
        st.markdown(" · ".join(plain(part) for part in (call.words, asked.phone) if part))
    working = working_list()
    if agreed and working.saved and working.cars:
        working.change(with_window(working.saved.table, working.cars, call.car, asked.opens, asked.closes))
        if working.notice:  # someone else changed the list first
            st.rerun()
        times = {"opens": clock(asked.opens), "closes": clock(asked.closes)}
        show_as_it_is(call.plan, why=_("{dealer} agreed to {opens}–{closes}", dealer=asked.dealer_label, **times))
