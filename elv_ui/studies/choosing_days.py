"""Which day, or days, a study is made on."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import CarList, read_cars, read_list
from elv_core.intake.cells.dates import AmbiguousDates, date_of, spelled
from elv_core.language import _, ngettext
from elv_core.office import DayKey
from elv_core.office.history.history_csv import cars_to_study
from elv_core.office.history.sent_days import History
from elv_core.storage.dealer_book import load_book
from elv_core.studies.study import spans_days, split_days
from elv_ui.cars.file_questions import uploaded_table
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk, office
from elv_ui.studies.period import ask_period

_SAMPLES = {"day": ("D-10.csv", _("Sample day D-10")), "month": ("month.csv", _("Sample month (synthetic)"))}
_MOST_WARNINGS = 50
_WEEK, _FOUR_WEEKS = 7, 28


def office_history() -> History:
    return History(office())


def choose_days(key: str, history: History, *, dated: bool) -> CarList | None:
    """With `dated`, only a list that has a date for each car."""
    on_screen, any_saved = _on_the_plan_page(), history.latest_date() is not None
    sources: list[tuple[str, str, object, Callable[[], CarList | None]]] = [
        ("today", _("The Plan page’s list"), on_screen and not dated, lambda: on_screen),
        ("day", _("Sample day"), not on_screen and not dated, lambda: _sample("day")),
        (
            "saved",
            _("Synthetic week") if history.synthetic else _("Saved days"),
            any_saved,
            lambda: _saved(key, history, _WEEK if dated else _FOUR_WEEKS),
        ),
        ("upload", _("Upload a list"), True, lambda: _uploaded(key, dated)),
        ("month", _("Sample month (synthetic)"), True, lambda: _sample("month")),
    ]
    offered = {name: (label, read) for name, label, has_use, read in sources if has_use}
    source = st.radio(
        _("Cars"),
        list(offered),
        format_func=lambda name: offered[name][0],
        horizontal=True,
        key=f"{key}.source.{history.synthetic}",
        persist_state="session",
    )
    try:
        if cars := offered[source][1]():
            _describe(cars, with_warnings=source == "upload")
    except InputError as error:
        show_error(error)
        return None
    return cars


def _on_the_plan_page() -> CarList | None:
    key = st.session_state.get("day.key") or DayKey(office().today())
    cars = cars_to_study(office().day(key))
    return CarList(name=key.label, cars=tuple(cars)) if cars else None


def _saved(key: str, history: History, usual_days: int) -> CarList:
    period = ask_period(history, key, usual_days)

    def read() -> CarList:
        cars = tuple(car for day in history.office.days_between(*period) for car in cars_to_study(day))
        if not cars:
            raise InputError(_("No day was planned between these dates."))
        return CarList(name=_("Synthetic week") if history.synthetic else _("Saved days"), cars=cars)

    return _once(f"{key}.saved", (history.synthetic, period, history.office.stamp()), read)


@st.cache_resource(show_spinner=False)
def _sample(source: str) -> CarList:
    file, name = _SAMPLES[source]
    return replace(read_list(DATA_FOLDER / "days" / file, many_days=source == "month"), name=name)


def _uploaded(key: str, dated: bool) -> CarList | None:
    label = _("A list with a date column") if dated else _("A list of one day, or of many with a date column")
    file = st.file_uploader(label, ["csv", "tsv", "txt", "xlsx", "xls", "ods"], key=f"{key}.upload")
    table = uploaded_table(file, key) if file else None
    if file is None or table is None:
        return None
    settings, book = desk().settings, load_book(desk().store)

    def read(day_first: bool | None) -> CarList:
        return _once(
            f"{key}.read.{day_first}",
            (table, settings, book),
            lambda: read_cars(
                table,
                name=file.name,
                settings=settings,
                many_days=dated or spans_days(table),
                day_first=day_first,
                book=book,
            ),
        )

    try:
        return read(None)
    except AmbiguousDates as ambiguous:
        example = ambiguous.example
    day_first = st.radio(
        plain(_("Which day is {example}?", example=example)),
        [True, False],
        index=None,
        format_func=lambda order: spelled(date_of(example, order)),
        horizontal=True,
        key=f"{key}.{file.file_id}.day_first",
    )
    return None if day_first is None else read(day_first)


def _once(key: str, inputs: object, read: Callable[[], CarList]) -> CarList:
    """A year's list takes seconds to read, which no later click should wait for."""
    if key not in st.session_state or st.session_state[key][0] != inputs:
        try:
            st.session_state[key] = inputs, read()
        except InputError as error:
            st.session_state[key] = inputs, error
    outcome: CarList | InputError = st.session_state[key][1]
    if isinstance(outcome, InputError):
        raise outcome.with_traceback(None)
    return outcome


def _describe(cars: CarList, *, with_warnings: bool) -> None:
    dates = [date for date in split_days(cars.cars) if date]
    size = ngettext(
        "{name}: {count:,} car.", "{name}: {count:,} cars.", len(cars.cars), name=cars.name or _("The list")
    )
    if len(dates) > 1:
        size = _(
            "{name}: {cars:,} cars on {days:,} days, {first:d MMMM y} to {last:d MMMM y}.",
            name=cars.name or _("The list"),
            cars=len(cars.cars),
            days=len(dates),
            first=dates[0],
            last=dates[-1],
        )
    st.caption(plain(size))
    if with_warnings and cars.warnings:
        label = ngettext(
            "{count:,} thing to check in the list", "{count:,} things to check in the list", len(cars.warnings)
        )
        with st.expander(label, icon=":material/warning:"):
            st.markdown("\n".join(f"- {plain(warning)}" for warning in cars.warnings[:_MOST_WARNINGS]))
