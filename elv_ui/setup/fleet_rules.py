"""The rules that every plan keeps: times and costs, breaks, rush hours, and what holds once a plan is sent."""

from collections.abc import Callable
from functools import cache
from zoneinfo import available_timezones

import streamlit as st
from streamlit.column_config import SelectboxColumn, TextColumn

from elv_core.intake.settings import settings_from
from elv_core.intake.setup_rows import break_rows, rush_rows, with_breaks, with_rush_hours
from elv_core.language import _
from elv_core.model.settings import MOST_HOLDS, USUAL_HOLDS, Settings
from elv_core.model.units import MINUTES_A_DAY, dollar_rate, duration
from elv_core.model.warnings import shift_warnings
from elv_ui.setup.saving import save, saving_grid, show_fault
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.numbers import Number, NumberCells, number_field
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk

_MINUTES = Number(0, MINUTES_A_DAY, whole=True)
_known_zones = cache(available_timezones)  # it reads hundreds of files


def rules_section() -> None:
    usual, breaks, rush_hours, sent = st.tabs([_("Times and costs"), _("Breaks"), _("Rush hours"), _("After sending")])
    with usual:
        _times_and_costs()
    with breaks:
        _breaks()
    with rush_hours:
        _rush_hours()
    with sent:
        _after_sending()
    show_fault("rules")
    for warning in shift_warnings(desk().settings) if _has_road_rules(desk().settings) else ():
        st.warning(plain(warning), icon=":material/free_breakfast:")


def road_rules_offer() -> None:
    """To an office from before these rules, or one that has turned them off."""
    settings = desk().settings
    if not _has_road_rules(settings):
        pitch = _(
            "Your plans leave no time for breaks, traffic or delays. The usual rules add two breaks, Montreal's "
            "rush hours and a margin of 30 minutes. Plans cost a little more, and can be driven."
        )
        _offer(pitch, _("Add the usual rules"), "fleet.usual", _add_usual_rules)
    elif not settings.rules.holds:
        pitch = _(
            "The cheapest plan often runs late or into overtime. For a little more, which each plan states, "
            "you can have plans that hold on 95 days in 100."
        )
        _offer(pitch, _("Make plans hold"), "fleet.hold", _make_plans_hold)


def _offer(pitch: str, action: str, key: str, accept: Callable[[], None]) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(pitch, width="stretch")
        st.button(action, key=key, type="primary", on_click=accept)


def _has_road_rules(settings: Settings) -> bool:
    has_breaks = settings.breaks or any(truck.breaks for truck in settings.trucks)
    return bool(has_breaks or settings.travel.rush_hours or settings.rules.margin_minutes)


def _add_usual_rules() -> None:
    save("settings", desk().settings.with_usual_road_rules)


def _make_plans_hold() -> None:
    settings = desk().settings
    save("settings", lambda: settings.changed(rules=settings.rules.changed(holds=USUAL_HOLDS)))


def _times_and_costs() -> None:
    settings = desk().settings
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _rule_input(_("Loading a car (min)"), "loading_minutes", _MINUTES)
        _rule_input(_("Extra if not towable (min)"), "untowable_extra_minutes", _MINUTES)
        _rule_input(_("Unloading a car (min)"), "unloading_minutes_per_car", _MINUTES)
    day = settings.truck_day_minutes
    cost_help = _(
        "Whether they work or not, for a shift of {shift}: {rate} for each idle minute. A higher figure puts more "
        "cars on your own trucks, and usually costs more cash.",
        shift=duration(day),
        rate=dollar_rate(settings.rules.idle_penalty),
    )
    margin_help = _("Plans keep this much in hand before each window closes and each shift ends.")
    holds_help = _(
        "A plan holds on a day with no late stop and no overtime. The planner widens the margin where the risk is. "
        "With 0 you get the cheapest plan, whatever its risk."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = _("A truck and driver cost ($ a day)")
        _rule_input(label, "idle_penalty", Number(), day, hint=plain(cost_help))
        _rule_input(_("Margin for delays (min)"), "margin_minutes", _MINUTES, hint=margin_help)
        _rule_input(_("Plans must hold (days in 100)"), "holds", Number(0, 100 * MOST_HOLDS), 100, hint=holds_help)
    _time_zone()


def _time_zone() -> None:
    settings = desk().settings
    zones = ["", *sorted({*_known_zones(), settings.time_zone or "UTC"})]

    def take(zone: str) -> None:
        save("rules", lambda: desk().settings.changed(time_zone=zone or None))

    field = mirroring("fleet.time_zone", settings.time_zone or "", take)
    field["index"], unset = zones.index(field.pop("value")), str(_("That of the dashboard’s computer"))
    st.selectbox(_("Time zone"), zones, format_func=lambda zone: zone or unset, width=320, **field)


def _breaks() -> None:
    own = desk()
    columns = {
        "earliest": TextColumn(_("Starts from"), default="11:00", required=True),
        "latest": TextColumn(_("Starts by"), default="13:00", required=True),
        "minutes": NumberCells(_("Minutes"), Number(1, whole=True), default=30),
        "truck": SelectboxColumn(_("Only for"), options=[truck.name for truck in own.settings.trucks]),
    }
    saving_grid("breaks", break_rows(own.settings), columns, lambda rows: with_breaks(own.settings, rows))
    st.caption(_("Taken at the yard, between trips. A truck with breaks of its own takes those instead of the others."))


def _rush_hours() -> None:
    own = desk()
    columns = {
        "start": TextColumn(_("From"), required=True),
        "end": TextColumn(_("Until"), required=True),
        "percent": NumberCells(_("Driving takes longer by (%)"), Number(), default=20),
    }
    saving_grid("rush", rush_rows(own.settings), columns, lambda rows: with_rush_hours(own.settings, rows))


def _after_sending() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _rule_input(_("Move a car only to save ($)"), "move_price", Number(decimals=2))
        _rule_input(_("Brokers need notice of (min)"), "broker_notice_minutes", _MINUTES)
    st.caption(
        _(
            "A re-plan leaves each car with its driver or broker unless moving it saves this much. A car whose window "
            "closes within the notice is flagged for a phone call."
        )
    )


def _rule_input(label: str, rule: str, kind: Number, scale: int = 1, hint: str | None = None) -> None:
    """A field that shows the rule times `scale`."""

    def with_value(value: float) -> Settings:
        data = desk().settings.model_dump(mode="json")
        data["rules"][rule] = round(value / scale, 12)
        return settings_from(data)

    def take(value: float) -> None:
        save("rules", lambda: with_value(value))

    saved = round(getattr(desk().settings.rules, rule) * scale, 6)
    number_field(label, saved, kind, key=f"fleet.{rule}", on_edit=take, help=hint)
