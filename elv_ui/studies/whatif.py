"""The What-if page: ask one of three questions, and read the answer."""

import streamlit as st

from elv_core.hindsight.sent_days import Records
from elv_core.intake.car_list.reading import CarList
from elv_core.language import _, ngettext
from elv_core.limits import MAX_TRUCKS
from elv_core.model.settings import Settings
from elv_core.studies.scenarios.fleet_mixes import fleet_scenarios, usual_ranges
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.scenarios.setting_ranges import DIALS, sweep_scenarios, values_in_steps
from elv_core.studies.scenarios.usual import BROKERS_TEN_PERCENT, THESIS_SCENARIOS
from elv_core.studies.study import base_settings
from elv_core.workdays import Workdays
from elv_ui.shell.session import desk
from elv_ui.studies.choosing_days import choose_days
from elv_ui.studies.own_scenarios import own_scenarios
from elv_ui.studies.results import show_studies
from elv_ui.studies.running import archive, new_study, run_buttons

_KEY = "whatif"


def whatif_section() -> None:
    entries = archive().entries(["scenarios", "sweep", "fleet"])
    questions = {
        "scenarios": (_("Compare scenarios"), _scenarios),
        "range": (_("Vary one setting"), _one_setting),
        "fleet": (_("Find the best fleet"), _fleet),
    }
    with new_study(_("New study"), _KEY, unfolded=not entries):
        st.caption(_("A study starts from today’s fleet, prices and roads. It never changes them, nor the day’s plan."))
        question = st.segmented_control(
            _("Question"),
            list(questions),
            format_func=lambda name: questions[name][0],
            default="scenarios",
            required=True,
            key=f"{_KEY}.question",
            label_visibility="collapsed",
            persist_state="session",
        )
        questions[question][1](choose_days(_KEY, Records(Workdays()), dated=False))
    show_studies(entries, _KEY)


def _scenarios(cars: CarList | None) -> None:
    usual = st.checkbox(
        _("The 11 usual scenarios: broker prices, trip and km costs, and four other fleets"),
        value=True,
        key=f"{_KEY}.usual",
        persist_state="session",
    )
    scenarios = (*(THESIS_SCENARIOS if usual else (BASE,)), *own_scenarios())
    chosen = (_("Run {number} scenarios", number=len(scenarios)), lambda settings: scenarios)
    run_buttons(
        _KEY,
        "scenarios",
        cars,
        chosen if len(scenarios) > 1 else (_("Choose a scenario to run"), None),
        (_("Brokers +10% and −10%"), lambda settings: BROKERS_TEN_PERCENT),
    )


def _one_setting(cars: CarList | None) -> None:
    setting, *bounds = st.columns([3, 1, 1, 1])
    labels = {name: dial.label for name, dial in DIALS.items()}
    swept = setting.selectbox(
        _("Setting"), list(labels), format_func=labels.__getitem__, key=f"{_KEY}.swept", persist_state="session"
    )
    dial = DIALS[swept]
    usual = [float(value * dial.scale(desk().settings)) for value in dial.usual_values]
    asked = ((_("From"), usual[0]), (_("To"), usual[-1]), (_("In steps of"), (usual[-1] - usual[0]) / (len(usual) - 1)))
    lowest, highest, step = (
        column.number_input(
            label, value=value, step=asked[2][1], format="%g", key=f"{_KEY}.{swept}.{number}", persist_state="session"
        )
        for number, (column, (label, value)) in enumerate(zip(bounds, asked, strict=True))
    )

    def scenarios(settings: Settings) -> tuple[Scenario, ...]:
        values = [value / dial.scale(settings) for value in values_in_steps(lowest, highest, step)]
        return sweep_scenarios(swept, values, settings)

    run_buttons(_KEY, "sweep", cars, (_("Try each value"), scenarios), swept=swept)


def _fleet(cars: CarList | None) -> None:
    usual = usual_ranges(base_settings(desk().settings, "fleet", ()))
    labels, ranges = (_("Three-car trucks to try"), _("Two-car trucks to try")), []
    for number, column in enumerate(st.columns(2, gap="large")):
        counts = usual[number]
        most = min(MAX_TRUCKS, 2 * counts[-1] + 2)
        tried = (counts[0], min(most, counts[-1]))
        fewest, largest = column.slider(labels[number], 0, most, tried, key=f"{_KEY}.trucks.{number}.{most}")
        ranges.append(range(fewest, largest + 1))
    threes, twos = ranges
    label = ngettext("Try {count} fleet", "Try {count} fleets", len(threes) * len(twos))
    run_buttons(_KEY, "fleet", cars, (label, lambda settings: fleet_scenarios(threes, twos, settings)))
