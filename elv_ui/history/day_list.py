"""The saved days, the latest served first, and a search among them."""

import datetime
import math

import streamlit as st

from elv_core.language import _, ngettext
from elv_core.model.units import dollars
from elv_core.office import DayKey
from elv_core.office.days.search import Search, Summary
from elv_core.office.history.sent_days import History
from elv_ui.history.one_day import one_day
from elv_ui.shell.safe_text import plain

_DAYS_A_PAGE = 7
_MOST_MATCHES = 3


def day_list(history: History) -> None:
    if key := _day_in_address():
        st.button(_("All days"), icon=":material/arrow_back:", type="tertiary", on_click=st.query_params.clear)
        one_day(history, key, st.session_state.get("history.words", ""))
        return
    search = _ask_search()
    found = history.office.count(search)
    rows, pages = st.container(key="days"), math.ceil(found / _DAYS_A_PAGE)
    page = st.pagination(pages, key=f"history.page.{search}") if pages > 1 else 1
    with rows:
        for summary in history.office.find(search, limit=_DAYS_A_PAGE, offset=(page - 1) * _DAYS_A_PAGE):
            _row(summary)
    if not found and search == Search():
        st.info(_("No day is saved yet. Each day that you plan is kept here. To see how, show the synthetic week."))
    elif not found:
        st.info(_("No day matches."))


def _day_in_address() -> DayKey | None:
    try:
        return DayKey(datetime.date.fromisoformat(st.query_params.get("day", "")), st.query_params.get("yard", ""))
    except ValueError:
        return None


def _ask_search() -> Search:
    left, right = st.columns([3, 1])
    words = left.text_input(
        _("Find a dealer, a car or a list"),
        placeholder=_("A name, stock number, vehicle, VIN or plate"),
        icon=":material/search:",
        key="history.words",
        persist_state="session",
    ).strip()
    date = right.date_input(
        _("Date"), None, datetime.date(2000, 1, 1), format="YYYY-MM-DD", key="history.date", persist_state="session"
    )
    return Search(words, date, date) if date else Search(words)


def _row(day: Summary) -> None:
    if day.sent:
        badge = f":green-badge[{plain(_('Version {number} sent', number=day.sent))}]"
    else:
        badge = f":gray-badge[{plain(_('Not sent') if day.version else _('Not planned'))}]"
    lines = [f"**{plain(day.key.label)}** {badge}", " · ".join(map(plain, _details(day)))]
    lines += (f":material/search: {plain(match)}" for match in day.matches[:_MOST_MATCHES])
    if len(day.matches) > _MOST_MATCHES:
        lines.append(plain(_("and {count:,} more", count=len(day.matches) - _MOST_MATCHES)))
    address = {"day": day.key.date.isoformat(), **({"yard": day.key.yard} if day.key.yard else {})}
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown("  \n".join(lines), width="stretch")
        st.button(_("Open"), key=f"open.{day.key}", on_click=st.query_params.update, args=[address])


def _details(day: Summary) -> list[str]:
    details = [day.name] if day.name else []
    if figures := day.figures:
        details.append(_("Planned to pay {paid}", paid=dollars(figures.cash, cents=False)))
        details.append(
            ngettext(
                "{own:,} of {count:,} car on our trucks",
                "{own:,} of {count:,} cars on our trucks",
                figures.cars,
                own=figures.own_cars,
            )
        )
        if figures.uncollected:
            details.append(ngettext("{count:,} car uncollected", "{count:,} cars uncollected", figures.uncollected))
    return details
