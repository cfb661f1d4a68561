import io

import openpyxl
import pytest

from elv_core.office.history.fact_tables import review_of, review_workbook
from elv_core.office.history.plan_against_fact import Tally, tallies_of
from elv_core.office.tracking.reports import Kind
from tests.office.history.sending import ALL_COLLECTED, of_broker, plan_of, send, tap


def whole(day):
    return Tally.summed(tallies_of(day).values())


def test_a_day_that_nobody_reported_has_nothing_done():
    review = review_of([send()])
    assert review.conclusion == "Nobody reported on 6 cars, planned at $386."
    row = {column.heading: column.text(0) for column in review.tables[0].columns}
    assert {row[heading] for heading in ("Collected", "On time", "Overtime (min)", "Paid")} == {"not reported"}


def test_the_workbook_has_the_conclusion_and_a_sheet_for_each_table():
    review = review_of([send(*ALL_COLLECTED)])
    summary, *tables = openpyxl.load_workbook(io.BytesIO(review_workbook(review)))
    assert ((review.conclusion,) in summary.values, len(tables)) == (True, len(review.tables))


def test_a_day_that_went_as_planned_costs_what_was_planned():
    tally = whole(send(*ALL_COLLECTED))
    assert (tally.collected, tally.reported_cash, tally.cash_difference, tally.on_time_share) == (6, 385.5, 0, 1)


def test_a_half_reported_trip_counts_half_and_gives_no_difference():
    truck = tallies_of(send(tap(Kind.LOADED, 510, 0)))["T1"]
    assert (truck.reported_cash, truck.unreported_cash, truck.cash_difference) == (40, 40, None)


def test_a_wasted_drive_is_paid_but_a_broker_who_fails_is_not():
    tallies = tallies_of(send(tap(Kind.FAILED, 490, 0), tap(Kind.LOADED, 530, 1), of_broker(Kind.FAILED, 2)))
    assert (tallies["T1"].failed, tallies["T1"].reported_cash) == (1, 80)
    assert (tallies[None].failed, tallies[None].reported_cash, tallies[None].unreported_cash) == (1, 0, 245.5)


@pytest.mark.parametrize(
    ("reports", "on_time"),
    [
        ([tap(Kind.LOADED, 9 * 60 + 20, 0)], 1),  # it began as the window closed
        ([tap(Kind.LOADED, 9 * 60 + 21, 0)], 0),
        ([tap(Kind.ARRIVED, 9 * 60, 0), tap(Kind.LOADED, 10 * 60, 0)], 1),
        ([tap(Kind.LOADED, None, 0)], None),
    ],
)
def test_on_time_goes_by_the_arrival_or_else_by_the_start_of_loading(reports, on_time):
    assert whole(send(*reports)).on_time_share == on_time


def test_overtime_counts_the_unloading_after_the_last_return():
    tally = whole(send(*ALL_COLLECTED, tap(Kind.BACK, 19 * 60 + 55)))
    assert (tally.overtime_minutes, tally.shifts_ended, tally.shifts_open) == (15, 1, 0)


def test_the_plan_is_the_one_that_the_day_began_with():
    send(tap(Kind.LOADED, 510, 0))
    truck = tallies_of(day := send(plan=plan_of((0,), cancelled=[1])))["T1"]
    assert (truck.planned, truck.planned_cash, truck.collected, truck.cash_difference) == (2, 80, 1, -10)
    assert whole(day).cancelled == 1
