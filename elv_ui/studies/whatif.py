"""The What-if page: ask a question, and read the answer."""

import math

import streamlit as st

from elv_core.intake.car_list.reading import CarList
from elv_core.language import _
from elv_core.limits import MAX_CARS_A_DAY, MAX_TRUCKS
from elv_core.model.settings import Settings
from elv_core.studies.scenarios.fleets import USUAL_MOST_BOUGHT, FleetQuestion
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.scenarios.setting_ranges import DIALS, sweep_scenarios, values_in_steps
from elv_core.studies.scenarios.usual import (
    BROKERS_TEN_PERCENT,
    MILP_CARS,
    THESIS_SCENARIOS,
    THREE_METHODS,
    one_more_and_one_fewer,
)
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.session import desk
from elv_ui.studies.choosing_days import choose_days, office_history
from elv_ui.studies.own_scenarios import own_scenarios
from elv_ui.studies.results import show_studies
from elv_ui.studies.running import Choice, archive, new_study, run_buttons

_KEY = "whatif"


def whatif_section() -> None:
    entries = archive().entries(["scenarios", "sweep", "fleet", "methods"])
    questions = {
        "scenarios": (_("Compare scenarios"), _scenarios),
        "range": (_("Vary one setting"), _one_setting),
        "fleet": (_("Find the best fleet"), _fleet),
        "methods": (_("Compare the methods"), _methods),
    }
    if (linked := st.query_params.pop("question", None)) in questions:
        st.session_state[f"{_KEY}.question"] = st.session_state[f"{_KEY}.linked"] = linked
    st.session_state.setdefault(f"{_KEY}.question", "scenarios")
    unfolded = not entries or (f"{_KEY}.linked" in st.session_state and f"{_KEY}.started" not in st.session_state)
    with new_study(_("New study"), _KEY, unfolded=unfolded):
        st.caption(_("A study starts from today’s fleet, prices and roads. It never changes them, nor the day’s plan."))
        question = st.segmented_control(
            _("Question"),
            list(questions),
            format_func=lambda name: questions[name][0],
            required=True,
            key=f"{_KEY}.question",
            label_visibility="collapsed",
            persist_state="session",
        )
        questions[question or "scenarios"][1](choose_days(_KEY, office_history(), dated=False))
    show_studies(entries, _KEY)


def _scenarios(cars: CarList | None) -> None:
    own = own_scenarios()
    run_buttons(
        _KEY,
        "scenarios",
        cars,
        Choice(
            _("One truck more or fewer"),
            lambda settings: (*one_more_and_one_fewer(settings), *own),
            _("Your own fleet, with one truck more and one fewer of each kind."),
        ),
        Choice(
            _("The thesis’s 11 scenarios"),
            lambda settings: (*THESIS_SCENARIOS, *own),
            _("Broker prices, trip and km costs, and four fleets of two to four trucks."),
        ),
        Choice(_("Brokers +10% and −10%"), lambda settings: (*BROKERS_TEN_PERCENT, *own)),
        *([Choice(_("Only your own"), lambda settings: (BASE, *own))] if own else []),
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
    typed = []
    for number, (column, (label, value)) in enumerate(zip(bounds, asked, strict=True)):
        with column:
            key = f"{_KEY}.{swept}.{number}"
            typed.append(number_field(label, value, Number(-math.inf), key=key, persist_state="session"))

    def scenarios(settings: Settings) -> tuple[Scenario, ...]:
        values = [value / dial.scale(settings) for value in values_in_steps(*(bound() for bound in typed))]
        return sweep_scenarios(swept, values, settings)

    run_buttons(_KEY, "sweep", cars, Choice(_("Try each value"), scenarios), swept=swept)


def _fleet(cars: CarList | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        most_brokered = number_field(
            _("Cars that brokers can take in a day"),
            None,
            Number(0, MAX_CARS_A_DAY, whole=True, optional=True),
            placeholder=_("Any number"),
            key=f"{_KEY}.most_brokered",
            persist_state="session",
            width=300,
        )
        most_bought = number_field(
            _("Trucks that we could add"),
            USUAL_MOST_BOUGHT,
            Number(0, MAX_TRUCKS, whole=True),
            key=f"{_KEY}.most_bought",
            persist_state="session",
            width=240,
        )
        may_move = len(desk().settings.yards) > 1 and st.checkbox(
            _("Trucks may change yard"), True, key=f"{_KEY}.may_move", persist_state="session"
        )
    search = Choice(_("Search all fleets"), lambda settings: (BASE,))
    run_buttons(_KEY, "fleet", cars, search, fleets=lambda: FleetQuestion(most_bought(), may_move, most_brokered()))


def _methods(cars: CarList | None) -> None:
    st.caption(
        _(
            "The default method beside the thesis’s heuristic and exact model, without the road rules that those two "
            "cannot state. With three trucks, the exact model proves about 10 cars and refuses more than about 40."
        )
    )
    choices = [Choice(_("Compare the three methods"), lambda settings: THREE_METHODS)]
    if cars and len(cars.cars) > MILP_CARS:
        label = _("On the first {cars} cars", cars=MILP_CARS)
        choices.append(choices[0]._replace(label=label, first_cars=MILP_CARS))
    run_buttons(_KEY, "methods", cars, *choices)
