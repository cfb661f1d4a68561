"""Under the plan: what has happened, and what the last change costs and means for each driver and broker."""

import streamlit as st

from elv_core.dispatch.choices_in_words import standing_choices
from elv_core.dispatch.differences import cheapest_beside, cost_of_change
from elv_core.dispatch.drafts import draft
from elv_core.language import _, ngettext
from elv_core.model.plan import Plan
from elv_core.workdays import Day, Version
from elv_core.workdays.in_words import described
from elv_core.workdays.news import News, news_between, told_before
from elv_ui.changes.buttons import as_it_stands, plan_again, pressed, refusals, show_as_it_is
from elv_ui.changes.during_the_day import day_changes
from elv_ui.shell.safe_text import plain

_MOST_UNFOLDED = 5


def changes_section(day: Day, current: Version) -> None:
    plan = current.plan
    if not plan.problem.cars:
        return
    with st.container(key="changes"):
        controls, outcome = st.columns(2, gap="medium")
        with controls:
            st.subheader(_("During the day"), anchor="during-the-day")
            with st.container(border=True):
                _controls(plan)
        if day.last_change and len(day.versions) > 1:
            with outcome:
                st.subheader(_("What to tell") if day.sent else _("Last change"), anchor="what-to-tell")
                with st.container(border=True, key="last_change"):
                    st.markdown(plain(described(day.last_change)))
                    _consequences(day, current)
                    _choices_in_force(plan)


@st.fragment
def _controls(plan: Plan) -> None:
    day_changes(plan)


def _consequences(day: Day, current: Version) -> None:
    before = told_before(day) if day.sent else day.versions.get(current.before or 0)
    if before is None or not set(before.car_ids) <= set(current.car_ids):
        return
    cost = cost_of_change(before.plan, current.plan)
    st.markdown(f"**{plain(_('Against version {number}: {cost}', number=before.number, cost=cost))}**")
    _news(news_between(before, current))
    if day.is_draft and current.cheapest:
        _offer_cheapest(current.plan, current.cheapest)


def _news(news: News) -> None:
    by_person = [*news.drivers.items(), (_("Brokers"), news.brokers)]
    changed = [(name, items) for name, items in by_person if items]
    for name, items in changed:
        lines = "\n".join(f"- {plain(item)}" for item in items)
        if len(changed) > _MOST_UNFOLDED:
            label = ngettext("{name}: {count} change", "{name}: {count} changes", len(items), name=name)
            st.expander(plain(label), type="compact").markdown(lines)
        else:
            st.markdown(f"**{plain(name)}**\n{lines}")
    if unchanged := tuple(name for name, items in by_person if not items):
        st.markdown(plain(_("No change for: {names:commas}.", names=unchanged)))


def _offer_cheapest(steady: Plan, cheapest: Plan) -> None:
    st.info(plain(cheapest_beside(steady, cheapest)), icon=":material/savings:")
    if pressed(_("Use the cheapest plan"), primary=False):
        show_as_it_is(cheapest, why=_("Took the cheapest plan"))


def _choices_in_force(plan: Plan) -> None:
    if choices := list(standing_choices(plan)):
        st.caption(f"**{plain(_('Every re-plan respects:'))}** {' · '.join(map(plain, choices))}")
        if pressed(_("Re-plan the rest"), primary=False, key="changes.rest"):
            with refusals():
                plan_again(plan, draft(as_it_stands(plan)), why=_("The rest was planned again"))
