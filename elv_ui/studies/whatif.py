"""The What-if page: ask one of three questions, and read the answer."""

import streamlit as st

from elv_core.intake.car_list.reading import CarList
from elv_core.limits import MAX_TRUCKS
from elv_core.studies.scenarios.fleet_mixes import fleet_scenarios, usual_ranges
from elv_core.studies.scenarios.scenario import BASE, THESIS_SCENARIOS
from elv_core.studies.scenarios.setting_ranges import DIALS, read_values, sweep_scenarios
from elv_core.studies.study import base_settings
from elv_ui.shell.session import desk
from elv_ui.studies.choosing_days import choose_days
from elv_ui.studies.own_scenarios import own_scenarios
from elv_ui.studies.results import show_studies
from elv_ui.studies.running import archive, new_study, run_button

_KEY = "whatif"


def whatif_section() -> None:
    entries = archive().entries(["scenarios", "sweep", "fleet"])
    with new_study("New study", _KEY, unfolded=not entries):
        st.caption("A study starts from today’s fleet, prices and roads. It never changes them, nor the day’s plan.")
        questions = {"Compare scenarios": _scenarios, "Sweep one setting": _sweep, "Find the best fleet": _fleet}
        question = st.segmented_control(
            "Question",
            list(questions),
            default=next(iter(questions)),
            required=True,
            key=f"{_KEY}.question",
            label_visibility="collapsed",
            persist_state="session",
        )
        questions[question](choose_days(_KEY, dated=False))
    show_studies(entries, _KEY)


def _scenarios(cars: CarList | None) -> None:
    usual = st.checkbox(
        "The 11 usual scenarios: broker prices, trip and km costs, and four other fleets",
        value=True,
        key=f"{_KEY}.usual",
        persist_state="session",
        help="The base and the ten changes of the thesis’s Table 6.4.",
    )
    scenarios = (*(THESIS_SCENARIOS if usual else (BASE,)), *own_scenarios())
    label = f"Run {len(scenarios)} scenarios" if len(scenarios) > 1 else "Choose a scenario to run"
    run_button(label, _KEY, "scenarios", cars if len(scenarios) > 1 else None, lambda _: scenarios)


def _sweep(cars: CarList | None) -> None:
    left, right = st.columns(2)
    swept = left.selectbox(
        "Setting", list(DIALS), format_func=lambda name: DIALS[name].label, key=f"{_KEY}.swept", persist_state="session"
    )
    usual = ", ".join(f"{value:g}" for value in DIALS[swept].usual_values)
    values = right.text_input("Values to try", usual, key=f"{_KEY}.values.{swept}", persist_state="session")
    run_button(
        "Run the sweep", _KEY, "sweep", cars, lambda base: sweep_scenarios(swept, read_values(values), base), swept
    )


def _fleet(cars: CarList | None) -> None:
    usual = usual_ranges(base_settings(desk().settings, "fleet", ()))
    ranges = []
    for column, capacity, counts in zip(st.columns(2, gap="large"), (3, 2), usual, strict=True):
        most = min(MAX_TRUCKS, 2 * counts[-1] + 2)
        fewest, largest = column.slider(f"{capacity}-car trucks to try", 0, most, (counts[0], min(most, counts[-1])))
        ranges.append(range(fewest, largest + 1))
    threes, twos = ranges
    label = f"Try {len(threes) * len(twos)} fleets"
    run_button(label, _KEY, "fleet", cars, lambda base: fleet_scenarios(threes, twos, base))
