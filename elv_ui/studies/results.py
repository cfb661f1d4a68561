"""A study on the page: its answer, then its chart, with the rest in folds."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elv_core.errors import ElvError
from elv_core.exports.study.report import Report, study_report
from elv_core.exports.templating import render
from elv_core.exports.xlsx import MIME
from elv_core.language import _, in_this_language, joined, speaking
from elv_core.model.units import clock
from elv_core.studies.findings.changed_hands import Lineup
from elv_core.studies.saved_studies import Entry
from elv_core.studies.study import Study
from elv_ui.setup.roads import offer_real_roads
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.studies.html_parts import load_styles, show_html, show_table
from elv_ui.studies.running import archive, resume, study_of, under_way
from elv_ui.studies.side_by_side import side_by_side

if TYPE_CHECKING:
    from elv_core.exports.study.charts import Chart

_REFRESH_SECONDS = 1.5


def show_studies(entries: Sequence[Entry], key: str) -> None:
    """One of the saved studies: the one last started or chosen here, or else the newest."""
    if not entries:
        return
    load_styles()
    try:
        bar = st.container(horizontal=True, vertical_alignment="center")
        study_id = _choose(bar, entries, key)
        with st.container(key="study"):
            if study_id in under_way():
                _show_running(study_id)
            else:
                _show_ended(bar, study_id, study_of(study_id))
    except ElvError as error:
        show_error(error)


def _choose(bar: DeltaGenerator, entries: Sequence[Entry], key: str) -> str:
    labels = _labels(entries)
    if st.session_state.get(f"{key}.shown") not in labels:
        st.session_state[f"{key}.shown"] = entries[0].id
    with bar:
        study_id = st.selectbox(
            _("Saved studies"),
            list(labels),
            format_func=labels.__getitem__,
            key=f"{key}.shown",
            label_visibility="collapsed",
            persist_state="session",
        )
        with st.popover(
            _("Delete"), icon=":material/delete:", disabled=study_id in under_way(), key=f"{study_id}.delete"
        ):
            st.button(_("Delete this study for everyone"), on_click=archive().delete, args=(study_id,))
    return study_id


def _labels(entries: Sequence[Entry]) -> dict[str, str]:
    """Streamlit tells a list's options apart by their labels, so those of one minute are numbered."""
    labels, seen = {}, Counter[str]()
    for entry in reversed(entries):
        label = _(
            "{title} · {list} · {date:d MMM y}, {time}",
            title=entry.title,
            list=entry.list_name,
            date=entry.began,
            time=clock(60 * entry.began.hour + entry.began.minute),
        )
        seen[label] += 1
        labels[entry.id] = label if seen[label] == 1 else f"{label} ({seen[label]})"
    return dict(reversed(labels.items()))


@st.fragment(run_every=_REFRESH_SECONDS)
def _show_running(study_id: str) -> None:
    run = under_way().get(study_id)
    if run is None:
        st.rerun()
    study = run.study
    with st.container(horizontal=True, vertical_alignment="center"):
        share, words = study.progress
        st.progress(share, joined([words, _("You can leave this page: the study goes on.")], by="spaces"))
        st.button(
            _("Stop"),
            key="study.stop",
            icon=":material/stop:",
            on_click=run.cancel,
            help=_("The results so far are kept, and you can resume."),
        )
    _show_results(study, study_report(study, archive().co2_kg_per_km()))


def _show_ended(bar: DeltaGenerator, study_id: str, study: Study) -> None:
    if study.state == "stopped" and bar.button(_("Resume"), key="study.resume", icon=":material/play_arrow:"):
        try:
            resume(study_id)
        except ElvError as error:
            show_error(error)
        else:
            st.rerun()
    co2 = archive().co2_kg_per_km()
    report = study_report(study, co2)
    _show_results(study, report)
    if not report.tables:
        return
    lineup = side_by_side(study_id, study)
    with st.expander(_("How to read this")):
        show_html(render("study/notes.html", report=report))
        for table in report.inputs:
            st.markdown(f"**{table.title}**")
            show_table(table)
        _ask_co2(co2)
    if any(day.travel_source == "estimate" for day in study.days):
        offer_real_roads(key="whatif")
    _downloads(bar.container(horizontal=True, width="content"), study, co2, lineup)


def _show_results(study: Study, report: Report) -> None:
    show_html(render("study/conclusion.html", report=report))
    if not report.tables:
        return
    # Altair takes a second to import, which a page with no study should not pay.
    from elv_core.exports.study.charts import study_charts

    charts = study_charts(study)
    shown = 1 if report.folded else len(charts)
    _show_charts(charts[:shown])
    with st.expander(_("All the figures"), not charts) if report.folded else st.container():
        _show_charts(charts[shown:])
        for table in report.tables:
            st.subheader(table.title, anchor=False)
            show_table(table)


def _show_charts(charts: "Sequence[Chart]") -> None:
    for column, chart in zip(st.columns(len(charts), gap="large") if charts else (), charts, strict=True):
        column.subheader(chart.title, anchor=False)
        column.vega_lite_chart(chart.spec, width="stretch")
        if chart.hint:
            column.caption(plain(chart.hint))


def _ask_co2(saved: float) -> None:
    number_field(
        _("CO₂ from our trucks (kg a km)"),
        saved,
        Number(0, 100),
        key="study.co2",
        on_edit=archive().save_co2_kg_per_km,
        help=_("Your litres of diesel a km, times 2.7. The default assumes 30 L in 100 km."),
        width=240,
    )


def _downloads(place: DeltaGenerator, study: Study, co2: float, lineup: Callable[[], Lineup] | None) -> None:
    def page() -> str:
        from elv_core.exports.study.meeting_page import study_page

        return study_page(study, co2, lineup() if lineup else None)

    def workbook() -> bytes:
        from elv_core.exports.study.workbook import study_workbook

        return study_workbook(study, co2)

    with speaking("en"):
        name, icon = "-".join(study.brief.title.lower().split()), ":material/download:"
    with place:
        st.download_button(
            _("Page for a meeting"),
            in_this_language(page),
            f"{name}.html",
            "text/html",
            on_click="ignore",
            type="primary",
            icon=icon,
        )
        st.download_button(
            _("Workbook"), in_this_language(workbook), f"{name}.xlsx", MIME, on_click="ignore", icon=icon
        )
