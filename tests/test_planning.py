import numpy as np
import pytest

from elv_core.errors import InputError
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.plan import Plan
from elv_core.model.settings import Rules, Settings, Travel, Yard
from elv_core.model.travel import TravelTable
from elv_core.planning import build_problem, plan_day, plan_warnings
from tests.days import car


def test_a_day_is_planned_on_the_estimate_by_default():
    plan = plan_day(
        [car("Dear", broker_price=900), car("Cheap", broker_price=0)],
        Settings(rules=Rules(idle_penalty=0)),
        method="heuristic",
    )
    assert (set(plan.carried), set(plan.brokered)) == ({0}, {1})
    assert (plan.problem.table.source, plan.shapes, plan_warnings(plan)) == ("estimate", {}, [])


def test_an_empty_day_has_a_table_of_its_yard_alone():
    assert build_problem([], Settings()).table.km.tolist() == [[0]]


def test_a_given_table_is_used_as_it_is_and_needs_no_places():
    table = TravelTable(np.ones((2, 2)), np.ones((2, 2)), "matrix")
    settings = Settings(yards=[Yard(postal_code="")], travel=Travel(source="osrm", time_factor=2))
    problem = build_problem([car(place=None)], settings, table=table)
    assert (problem.table, problem.places) == (table, (None, None))
    with pytest.raises(InputError, match="another list"):
        build_problem([car(), car()], settings, table=table)


def test_without_a_table_each_dealer_with_no_place_is_named():
    with pytest.raises(InputError, match=r"A has no place.*\nC has no place"):
        build_problem([car("A", place=None), car("B"), car("C", place=None)], Settings())


def test_a_day_past_the_limit_is_refused():
    with pytest.raises(InputError, match="at most 2,000"):
        build_problem([car()] * (MAX_CARS_A_DAY + 1), Settings())


def test_a_yard_with_an_unknown_code_is_said_to_be_approximate():
    (warning,) = build_problem([car()], Settings(yards=[Yard(postal_code="H7E 9Z9")])).warnings
    assert "approximate" in warning


@pytest.mark.parametrize(
    ("penalty", "trucks"), [(0.625, None), (2, None), (2.1, "with T3."), (3, "with T1, T2 and T3.")]
)
def test_a_penalty_that_pays_for_detours_is_pointed_out(penalty, trucks):
    warnings = plan_warnings(Plan(build_problem([car()], Settings(rules=Rules(idle_penalty=penalty)))))
    assert [trucks in warning for warning in warnings] == ([True] if trucks else [])
