import datetime
import io

import openpyxl
import pytest

from elv_core.errors import InputError
from elv_core.model.brokers import RateCard
from elv_core.office import DayKey, Office
from elv_core.office.history.sent_days import History
from elv_core.office.history.statement_files import file_names, statement_workbook
from elv_core.office.history.statements import Statement, last_day_of, read_month, statements_of
from elv_core.office.tracking.reports import Kind
from tests.office.history.sending import DATE, MARCH, of_broker, plan_of, send


def march():
    return statements_of(History(Office()).sent_between(MARCH, last_day_of(MARCH)), MARCH)


def sheet_of(statement, rates=None):
    return openpyxl.load_workbook(io.BytesIO(statement_workbook(statement, rates or RateCard()))).active


def test_a_broker_is_owed_for_what_it_collected_and_the_unreported_stands_apart():
    send(of_broker(Kind.LOADED, 2), of_broker(Kind.FAILED, 3))
    nord, unnamed = march()
    assert (nord.broker, nord.amount("collected"), nord.amount("planned"), nord.total) == ("Nord", 60, 80, 140)
    assert (unnamed.broker, unnamed.total) == (None, 95.5)


def test_only_the_month_s_last_versions_sent_count():
    send()
    send(plan=plan_of((0, 1, 2), cancelled=[3, 5]))
    send(date=DATE + datetime.timedelta(1))
    office = Office()
    office.add_car(DayKey(DATE), {"dealer": "Draft", "postal_code": "J2S 2M2", "broker": "Nord", "broker_price": "9"})
    office.move([office.day(DayKey(DATE)).car_ids[-1]], DayKey(MARCH))
    assert office.plan(office.day(DayKey(MARCH))).result().current.plan.brokered
    assert [(each.broker, each.total) for each in march()] == [("Nord", 80)]


def test_the_workbook_works_out_differences_and_keeps_names_as_text():
    send(of_broker(Kind.LOADED, 2))
    sheet = sheet_of(march()[0])
    rows = list(sheet.values)
    assert rows[0][5:] == ("Agreed price", "Billed", "Billed less agreed")
    assert rows[1] == ("Nord", "2026-03-31", "C", "=1+1", "Collected", 60, None, '=IF(G2="","",G2-F2)')
    assert (sheet["D2"].data_type, rows[2][4]) == ("s", "Not reported")
    assert rows[4][5:] == ("=SUM(F2:F4)", "=SUM(G2:G4)", "=SUM(H2:H4)")
    assert rows[7][5:] == ("=SUM(F2:F4)", None, '=IF(G8="","",G8-F8)')


def test_the_workbook_is_in_the_broker_s_language():
    send()
    sheet = sheet_of(march()[0], RateCard().with_language("Nord", "fr"))
    assert (sheet["A1"].value, sheet["F2"].number_format[-3:]) == ("Courtier", '"$"')


def test_no_two_brokers_share_a_file_and_no_name_leaves_the_folder():
    names = file_names([Statement(broker, MARCH, ()) for broker in ("Côté", "cote", "../..", None)])
    endings = [name.removeprefix("statement-2026-03-") for name in names]
    assert endings == ["cote.xlsx", "cote_2.xlsx", "broker.xlsx", "no-broker-named.xlsx"]


@pytest.mark.parametrize("text", ["2026-13", "March", "0000-01", "2026-03-01"])
def test_a_month_that_is_none_is_refused(text):
    with pytest.raises(InputError, match="2026-11"):
        read_month(text)
