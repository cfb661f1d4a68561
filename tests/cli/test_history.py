import json

import pytest

from elv_core.office.tracking.reports import Kind
from tests.cli.test_studies import elv
from tests.office.history.sending import ALL_COLLECTED, of_broker, send

pytestmark = pytest.mark.slow


def test_replay_reads_the_history_and_leaves_out_the_car_that_failed(tmp_path):
    send(*ALL_COLLECTED[:-1], of_broker(Kind.FAILED, 5))
    history = tmp_path / "history.csv"
    history.write_text(elv("history", "--from", "2026-03-01", "--to", "2026-03-31").stdout, encoding="utf-8")
    printed = json.loads(elv("replay", history, "--json", "--workers", 1).stdout)
    assert (printed["totals"]["cars"], printed["actual"]["cash"], printed["days"][0]["actual"]["own_cars"]) == (
        5,
        290,
        2,
    )


def test_a_statement_is_printed_and_written_for_the_broker_asked_for(tmp_path):
    send(*ALL_COLLECTED)
    assert "$210.00" in elv("statement", "--month", "2026-03", "--broker", "nord", "--out", tmp_path / "out").stdout
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["statement-2026-03-nord.xlsx"]
    assert "Choose Nord" in elv("statement", "--month", "2026-03", "--broker", "Sud", status=2).stderr


def test_a_period_must_run_forwards():
    assert "after" in elv("history", "--from", "2026-03-02", "--to", "2026-03-01", status=2).stderr
