"""What a seller may ask for: no more notices, or to be forgotten. And forgetting all of them with age."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _, joined, ngettext
from elv_core.office.forgetting.verbs import Seller
from elv_ui.shell.help import help_link
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office

_ASKED, _YEARS_ASKED, _OUTCOME = "privacy.asked", "privacy.years_asked", "privacy.outcome"
_YEARS = (0, 1, 2, 3, 4, 5, 6, 7, 10)
_MOST_SELLERS = 8


def privacy_section() -> None:
    with st.expander(_("Sellers’ privacy"), icon=":material/shield_person:", key="privacy"):
        one, everyone = st.columns(2, gap="large")
        with one:
            _one_seller()
        with everyone:
            _with_age()
        with st.container():
            if isinstance(outcome := st.session_state.pop(_OUTCOME, None), ElvError):
                show_error(outcome)
            elif outcome:
                st.success(plain(outcome))
                st.warning(plain(office().what_backups_hold()))
        help_link(_("What is forgotten"), "office", "forgetting-sellers")


def _one_seller() -> None:
    words = st.text_input(
        _("Find a seller"), placeholder=_("To stop his notices, or to forget him"), key="privacy.find"
    )
    if not (words := words.strip()):
        return
    sellers, has_notices = office().sellers_named(words), office().message_preferences().seller_notices != "off"
    if not sellers:
        st.caption(_("No car and no entry of the dealer book has this name. A list or a study still may."))
    for seller in sellers[:_MOST_SELLERS] or [Seller(words)]:
        _seller(seller, has_notices=has_notices and bool(sellers))
    if len(sellers) > _MOST_SELLERS:
        st.caption(_("and {count:,} more", count=len(sellers) - _MOST_SELLERS))


def _seller(seller: Seller, *, has_notices: bool) -> None:
    state, key = st.session_state, f"privacy.{seller.key}"
    details = (seller.postal_code, ngettext("{count} car", "{count} cars", seller.cars))

    def forget() -> str:
        office().forget(seller)
        if not office().sellers_named(state["privacy.find"]):
            state["privacy.find"] = ""
        return _("This seller is forgotten.")

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(seller.name)}** · {plain(joined(filter(None, details), by='commas'))}", width="stretch")
        if has_notices:
            is_on = not office().has_stopped_notices(seller.marks)
            st.toggle(_("Notices"), **mirroring(key, is_on, lambda on: office().stop_notices(seller.marks, not on)))
        st.button(_("Forget…"), key=f"{key}.ask", on_click=state.update, args=[{_ASKED: seller.key}])
    if state.get(_ASKED) == seller.key:
        words = _("The name, address, phone, email, notes and photos of {seller} will go.", seller=seller.name)
        _confirmation(key, _ASKED, words, _("Forget this seller"), forget)


def _with_age() -> None:
    state, saved = st.session_state, office().years_remembered() or 0
    shown, choices = state.get(_YEARS_ASKED, saved), sorted({*_YEARS, saved})

    def apply(years: int) -> str | None:
        count = office().forget_after(years or None)
        return ngettext("{count} car is now anonymous.", "{count} cars are now anonymous.", count) if count else None

    def choose(place: int) -> None:
        if (years := choices[place]) and office().cars_older_than(years):
            state[_YEARS_ASKED] = years
        else:
            _do(_YEARS_ASKED, partial(apply, years))

    def in_words(place: int) -> str:
        years = choices[place]
        return str(ngettext("After {count} year", "After {count} years", years) if years else _("Never"))

    st.selectbox(
        _("Make sellers anonymous"),
        range(len(choices)),
        format_func=in_words,
        **mirroring("privacy.years", choices.index(shown), choose, "index"),
    )
    st.caption(_("Costs, counts, stock numbers and VINs stay. Backups made earlier keep everything."))
    if _YEARS_ASKED in state:
        words = ngettext(
            "The seller’s details and photos of {count} car will go now, and others as they reach that age.",
            "The sellers’ details and photos of {count} cars will go now, and others as they reach that age.",
            office().cars_older_than(shown),
        )
        _confirmation("privacy.years", _YEARS_ASKED, words, _("Make them anonymous"), partial(apply, shown))


def _confirmation(key: str, asked: str, words: str, label: str, step: Callable[[], str | None]) -> None:
    with st.container(border=True):
        st.markdown(plain(joined([words, _("This cannot be undone.")], by="spaces")))
        with st.container(horizontal=True):
            st.button(label, key=f"{key}.yes", type="primary", on_click=_do, args=(asked, step))
            st.button(_("Cancel"), key=f"{key}.no", on_click=st.session_state.pop, args=(asked, None))


def _do(asked: str, step: Callable[[], str | None]) -> None:
    st.session_state.pop(asked, None)
    try:
        st.session_state[_OUTCOME] = step()
    except ElvError as error:
        st.session_state[_OUTCOME] = error
