"""Which day, or days, a study is made on."""

from collections.abc import Callable, Hashable
from dataclasses import replace

import streamlit as st

from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import CarList, read_cars, read_list
from elv_core.intake.cells.dates import AmbiguousDates, date_of, spelled
from elv_core.model.units import counted
from elv_core.studies.study import spans_days, split_days
from elv_ui.cars.file_questions import uploaded_table
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_TODAY, _DAY, _MONTH, _UPLOAD = "The Plan page’s list", "Sample day", "Sample month", "Upload a list"
_SAMPLES = {_DAY: ("D-10.csv", "Sample day D-10"), _MONTH: ("month.csv", "Sample month (synthetic)")}
_MOST_WARNINGS = 50


def choose_days(key: str, *, dated: bool) -> CarList | None:
    """With `dated`, only a list that has a date for each car."""
    sources = [_UPLOAD, _MONTH] if dated else [_TODAY if desk().car_list else _DAY, _MONTH, _UPLOAD]
    source = st.radio("Cars", sources, horizontal=True, key=f"{key}.source", persist_state="session")
    try:
        cars = desk().car_list if source == _TODAY else _uploaded(key, dated) if source == _UPLOAD else _sample(source)
        if cars:
            _describe(cars, with_warnings=source == _UPLOAD)
    except InputError as error:
        show_error(error)
        return None
    return cars


@st.cache_resource(show_spinner=False)
def _sample(source: str) -> CarList:
    file, name = _SAMPLES[source]
    return replace(read_list(DATA_FOLDER / "days" / file, many_days=source == _MONTH), name=name)


def _uploaded(key: str, dated: bool) -> CarList | None:
    label = "A list with a date column" if dated else "A list of one day, or of many with a date column"
    file = st.file_uploader(label, ["csv", "tsv", "txt", "xlsx", "xls", "ods"], key=f"{key}.upload")
    table = uploaded_table(file, key) if file else None
    if file is None or table is None:
        return None
    settings = desk().settings

    def read(day_first: bool | None) -> CarList:
        return _once(
            f"{key}.read.{day_first}",
            (table, settings),
            lambda: read_cars(
                table, name=file.name, settings=settings, many_days=dated or spans_days(table), day_first=day_first
            ),
        )

    try:
        return read(None)
    except AmbiguousDates as ambiguous:
        example = ambiguous.example
    day_first = st.radio(
        plain(f"Which day is {example}?"),
        [True, False],
        index=None,
        format_func=lambda order: spelled(date_of(example, order)),
        horizontal=True,
        key=f"{key}.{file.file_id}.day_first",
    )
    return None if day_first is None else read(day_first)


def _once(key: str, inputs: Hashable, read: Callable[[], CarList]) -> CarList:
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
    days = f" on {len(dates):,} days, {spelled(dates[0])} to {spelled(dates[-1])}" if len(dates) > 1 else ""
    st.caption(plain(f"{cars.name or 'The list'}: {counted(len(cars.cars), 'car')}{days}."))
    if with_warnings and cars.warnings:
        with st.expander(f"{counted(len(cars.warnings), 'thing')} to check in the list", icon=":material/warning:"):
            st.markdown("\n".join(f"- {plain(warning)}" for warning in cars.warnings[:_MOST_WARNINGS]))
