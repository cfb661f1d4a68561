import datetime

import pytest

from elv_core.model.checker import check_plan
from elv_core.office import Office
from elv_core.office.history.fact_tables import review_of
from elv_core.office.history.plan_against_fact import Tally, tallies_of
from elv_core.office.history.sample_week import sample_week
from elv_core.office.history.statement_files import file_names
from elv_core.office.history.statements import statements_of


@pytest.mark.slow
def test_the_week_is_valid_and_says_that_it_is_synthetic_and_stays_out_of_the_records():
    days = list(sample_week().sent_between(datetime.date.min, datetime.date.max))
    assert (len(days), any(check_plan(day.outcome.plan) for day in days)) == (5, False)
    week = Tally.summed(tally for day in days for tally in tallies_of(day).values())
    assert week.collected > week.unreported > week.failed > 0
    assert week.collected + week.unreported + week.failed == week.planned
    assert review_of(days).conclusion.startswith("Synthetic")
    assert {name.split("-")[0] for name in file_names(statements_of(days, days[0].date))} == {"synthetic"}
    assert Office().count() == 0
