import json
import signal
import subprocess
import sys

import pytest

from elv_core.errors import InputError
from elv_core.folders import APP_FOLDER, DATA_FOLDER
from elv_core.storage import Store, codec
from elv_core.studies.running.dask_cluster import cluster_at
from elv_core.studies.saved_studies import Archive
from elv_core.studies.scenarios import Scenario
from elv_core.studies.scenarios.usual import THESIS_SCENARIOS
from tests.studies.studying import stopping_after, tiny_run
from tests.waiting import wait_until

pytestmark = pytest.mark.slow

SMALL_DAY = DATA_FOLDER / "days" / "J-1.csv"
COMMAND = [sys.executable, "-m", "elv_core.cli"]


def elv(*arguments, status=0):
    ran = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", cwd=APP_FOLDER)
    assert (ran.returncode, "Traceback" in ran.stderr) == (status, False), ran.stderr
    return ran


@pytest.fixture
def two_days(tmp_path):
    rows = [
        f"{dealer},{code},08:00,16:00,no,small,yes,90,{day}/04/2025,95,Nord"
        for day in ("02", "03")
        for dealer, code in (("A", "H7P 5H5"), ("B", "H7A 0C3"))
    ]
    header = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date,actual_cost,collected_by"
    (tmp_path / "april.csv").write_text("\n".join([header, *rows]))
    return tmp_path / "april.csv"


@pytest.fixture
def scheduler(tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        yield cluster


def test_whatif_prints_the_thesis_s_scenarios_and_writes_the_files(tmp_path):
    printed = json.loads(elv("whatif", SMALL_DAY, "--json", "--out", tmp_path / "out").stdout)["scenarios"]
    assert [each["name"] for each in printed] == [scenario.name for scenario in THESIS_SCENARIOS]
    assert [len(each["plan"]["trucks"]) for each in printed] == [3] * 7 + [2, 4, 3, 2]
    totals = [each["plan"]["cost"]["total"] for each in printed]
    assert totals[2] <= totals[0] <= totals[1]
    assert totals == [each["totals"]["total"] for each in printed]
    assert sorted(file.name for file in (tmp_path / "out").iterdir()) == ["study.html", "study.xlsx"]


def test_whatif_takes_own_scenarios_over_many_days(two_days, tmp_path):
    (tmp_path / "own.toml").write_text('[[scenarios]]\nname = "Free brokers"\nbroker_percent = -100')
    printed = json.loads(elv("whatif", two_days, "--scenarios", tmp_path / "own.toml", "--day-first", "--json").stdout)
    assert [(day["date"], len(day["scenarios"])) for day in printed["days"]] == [("2025-04-02", 2), ("2025-04-03", 2)]
    assert printed["scenarios"][1]["against_base"]["verdict"] == "cheaper"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--sweep", "idle_penalty", "--values", "0"], "Counting a truck and driver at $450 a day"),
        (["--three-car", "0-1", "--two-car", "0"], "1 day is thin evidence"),
        (["--methods"], "The thesis’s exact model reaches"),
    ],
)
def test_whatif_sweeps_and_advises(options, words):
    assert words in elv("whatif", SMALL_DAY, *options, "--workers", 1).stdout.split("\n\n")[1]


def test_fleet_advice_names_the_trucks_in_json():
    printed = json.loads(elv("whatif", SMALL_DAY, "--brokers-take", 0, "--buy", 0, "--json").stdout)
    advice, plans = printed["advice"], {each["name"]: each["plan"] for each in printed["scenarios"]}
    assert sorted(advice["keep"] + advice["sell"]) == ["T1", "T2", "T3"]
    assert [truck["name"] for truck in plans[advice["scenario"]]["trucks"]] == advice["keep"]
    assert (advice["brokered_on_busiest_day"], advice["search"]["fleets"]) == (0, 6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["whatif", "--sweep", "colour"], "cannot be swept"),
        (["whatif", "--fleet", "--sweep", "idle_penalty"], "Choose one of"),
        (["whatif", "--three-car", "many"], 'as in "1-4"'),
        (["whatif", "--time-limit", "0"], "time limit"),
        (["replay"], "date"),
    ],
)
def test_bad_requests_are_refused_in_words(arguments, message):
    ran = elv(*arguments, SMALL_DAY, status=2)
    assert message in ran.stderr
    assert not ran.stdout


def test_replay_asks_about_ambiguous_dates_then_totals_the_days(two_days):
    assert "--day-first or --month-first" in elv("replay", two_days, status=2).stderr
    printed = json.loads(elv("replay", two_days, "--month-first", "--json").stdout)
    assert [day["date"] for day in printed["days"]] == ["2025-02-04", "2025-03-04"]
    assert printed["totals"]["cash"] == pytest.approx(sum(d["plan"]["cost"]["cash"] for d in printed["days"]), abs=0.02)
    assert (printed["all_to_brokers"]["cash"], printed["actual"]["cash"]) == (360, 380)


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C is not a signal there")
def test_ctrl_c_prints_and_keeps_what_is_done():
    archive = Archive(Store(), codec)
    with subprocess.Popen(
        [*COMMAND, "replay", DATA_FOLDER / "days" / "month.csv", "--json", "--time-limit=1", "--workers=1"],
        stdout=subprocess.PIPE,
        cwd=APP_FOLDER,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    ) as process:
        wait_until(lambda: any(archive.load(entry.id).runs_done for entry in archive.entries(["replay"])), 300)
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.communicate()[0])
    assert (process.returncode, printed["state"]) == (130, "stopped")
    assert 1 <= printed["totals"]["days"] < 30


def test_resume_finishes_the_latest_stopped_study():
    assert "nothing to resume" in elv("resume", status=2).stderr
    run = tiny_run(Scenario(name="Cheap", trip_dollars=-20))
    run.run(stopping_after(1, run), Archive(Store(), codec).begin(run))
    printed = json.loads(elv("resume", "--json", "--workers", 1).stdout)
    assert (printed["state"], [each["totals"]["total"] for each in printed["scenarios"]]) == ("finished", [90, 70])


def test_a_cluster_gives_the_same_results_as_this_machine(two_days, scheduler):
    def replayed(*options):
        return json.loads(elv("replay", two_days, "--day-first", "--json", *options).stdout)["totals"]

    assert replayed("--cluster", scheduler.scheduler_address) == replayed()
    assert scheduler.scheduler.task_prefixes["solve_scenario"].state_counts["memory"] == 2


def test_a_cluster_with_no_workers_is_refused(scheduler):
    scheduler.scale(0)
    wait_until(lambda: not scheduler.scheduler.workers)
    with pytest.raises(InputError, match="has no workers"), cluster_at(scheduler.scheduler_address, wait_seconds=3):
        pass


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install"), cluster_at("unused"):
        pass
