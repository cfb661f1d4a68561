"""The thesis's methods on the thesis's own lists, against the proven optima."""

import csv

import pytest

from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.settings import load_settings
from elv_core.planning import plan_day

REFERENCE = csv.DictReader((DATA_FOLDER / "days" / "reference.csv").read_text(encoding="utf-8").splitlines())
OPTIMA = {(row["day"], row["settings"]): float(row["best_known"]) for row in REFERENCE}


def planned(day, settings, method):
    cars = read_list(DATA_FOLDER / "days" / day).cars
    return plan_day(cars, load_settings(DATA_FOLDER / "settings" / settings), method=method, time_limit=600)


@pytest.mark.slow
@pytest.mark.parametrize(("day", "settings"), [case for case in OPTIMA if case[0] in ("J-1.csv", "J-2.csv")])
def test_the_milp_proves_the_optimum(day, settings):
    plan = planned(day, settings, "milp")
    assert (plan.cost.total, plan.status) == (pytest.approx(OPTIMA[day, settings], abs=0.01), "optimal")


@pytest.mark.slow
@pytest.mark.parametrize(("day", "settings"), [case for case in OPTIMA if case[0] == "D-10.csv"])
def test_the_heuristic_is_within_8_percent_of_the_optimum(day, settings):
    assert planned(day, settings, "heuristic").cost.total <= 1.08 * OPTIMA[day, settings]
