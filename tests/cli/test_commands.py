import json
import os
import socket
import subprocess
import sys

import pytest

from elv_core import cli
from elv_core.cli import day, servers
from elv_core.folders import APP_FOLDER, DATA_FOLDER
from elv_core.log import log_path

J1 = DATA_FOLDER / "days" / "J-1.csv"
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price\n"


@pytest.fixture
def elv(monkeypatch, capsys, tmp_path):
    """Runs the command in a folder of its own, and gives its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "log_failures_of", lambda *loggers: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["elv", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def started(monkeypatch, tmp_path):
    """The command line of each dashboard that would have started. Nothing listens, and nothing is sent."""
    commands = []
    monkeypatch.setattr(servers, "_become", commands.append)
    monkeypatch.setattr(servers, "_check_free", lambda host, port: None)
    monkeypatch.setattr(servers.Path, "home", lambda: tmp_path)
    monkeypatch.setattr(servers, "APP_FOLDER", tmp_path)
    monkeypatch.delenv("ELV_PASSWORD", raising=False)
    return commands


def written(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def in_a_process(*arguments, **environment):
    environment = {**os.environ, "PYTHONPATH": str(APP_FOLDER), **environment}
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, env=environment)


@pytest.mark.slow
def test_read_prints_utf8_whatever_the_terminal_and_loads_no_solver(tmp_path):
    cars = HEADER + "Garage Côté 車,H7P 5H5,08:00,12:00,no,large,yes,65.00\n"
    path = written(tmp_path / "list.csv", cars)
    done = in_a_process("-X", "importtime", "-m", "elv_core.cli", "read", path, PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stdout.decode().splitlines()) == (0, cars.splitlines())
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "ortools", "highspy", "pulp", "streamlit"}


@pytest.mark.slow
def test_json_is_all_that_goes_to_standard_output(tmp_path):
    path = written(tmp_path / "list.csv", HEADER + "Garage,H7E 9Z9,08:00,12:00,no,large,yes,65\n")
    done = in_a_process("-m", "elv_core.cli", "plan", path, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")
    assert "approximate" in done.stderr.decode()


@pytest.mark.slow
def test_plan_prints_a_summary_and_writes_the_files(elv, tmp_path):
    status, out, _ = elv("plan", J1, "--out", "today/sheets")
    assert (status, out.splitlines()[0]) == (0, "Best possible plan.")
    names = {path.name for path in (tmp_path / "today/sheets").iterdir()}
    assert {"plan.json", "plan.xlsx", "report.html", "routes.geojson"} <= names


def test_with_a_travel_table_a_list_needs_no_places(elv, tmp_path):
    cars = written(tmp_path / "list.csv", "dealer,opens,closes,size\nA,08:00,12:00,small\n")
    table = written(tmp_path / "table.csv", "from,to,km,minutes\nLaval,A,3,5\nA,Laval,4,6\n")
    plan = json.loads(elv("plan", cars, "--matrix", table, "--json")[1])
    assert plan["travel_source"] == "matrix"
    assert [trip["km"] for truck in plan["trucks"] for trip in truck["trips"]] == [7]


def test_every_fault_of_a_list_is_named(elv, tmp_path):
    rows = "A,H7P 5H5,noonish,12:00,no,large,yes,65\nB,H7P 5H5,08:00,12:00,no,vast,yes,65\n"
    status, out, err = elv("plan", written(tmp_path / "list.csv", HEADER + rows))
    assert (status, out) == (2, "")
    assert 'Row 2, column "opens"' in err
    assert 'Row 3, column "size"' in err


@pytest.mark.parametrize(
    "arguments",
    [
        ["read", "missing.csv"],
        ["read", "."],
        ["plan", J1, "--settings", "missing.toml"],
        ["plan", J1, "--method", "magic"],
        ["plan", J1, "--time-limit", "0"],
        ["plan", J1, "--time-limit", "nan"],
        ["plan", J1, "--seed", "-1"],
        ["plan", J1, "--out", J1],
        ["roads", "serve", "missing.osm.pbf"],
    ],
)
def test_bad_input_exits_2_with_a_message(elv, arguments):
    status, out, err = elv(*arguments)
    assert (status, out) == (2, "")
    assert "Error: " in err


@pytest.mark.slow
def test_a_road_server_that_is_down_exits_3(elv, tmp_path):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        roads = f'[travel]\nsource = "osrm"\nosrm_url = "http://127.0.0.1:{unheard.getsockname()[1]}"'
        status, out, err = elv("plan", J1, "--settings", written(tmp_path / "roads.toml", roads))
    assert (status, out) == (3, "")
    assert "127.0.0.1" in err


def test_a_bug_goes_to_the_log_and_not_to_the_user(elv, monkeypatch, caplog):
    monkeypatch.setattr(day, "write_list", lambda cars: 1 / 0)
    status, _, err = elv("read", J1)
    assert status == 1
    assert str(log_path()) in err
    assert "ZeroDivisionError" in caplog.text
    assert "ZeroDivisionError" not in err


def test_the_dashboard_listens_on_loopback(elv, started):
    assert elv("dashboard", "--port", 8600)[0] == 0
    assert {"--server.address=127.0.0.1", "--server.port=8600"} <= set(started[0])


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "office.example"])
def test_any_other_address_is_refused_without_a_guard(elv, started, host):
    status, _, err = elv("dashboard", "--host", host)
    assert (status, started) == (2, [])
    assert "ELV_PASSWORD" in err


def test_a_password_allows_another_address(elv, started, monkeypatch):
    monkeypatch.setenv("ELV_PASSWORD", "winch")
    elv("dashboard", "--host", "0.0.0.0")
    assert "--server.address=0.0.0.0" in started[0]


def test_a_login_allows_another_address(elv, started, tmp_path):
    written(tmp_path / ".streamlit" / "secrets.toml", '[auth]\nclient_id = "elv"')
    elv("dashboard", "--host", "0.0.0.0")
    assert "--server.address=0.0.0.0" in started[0]


def test_a_port_in_use_is_named(elv):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = elv("dashboard", "--port", port)
    assert status == 2
    assert f"port {port}" in err


def test_a_slow_day_loses_minutes_on_the_road(elv):
    plans = [json.loads(elv("plan", J1, "--json", *flags)[1]) for flags in ((), ("--slower", 40))]
    assert plans[0]["idle"]["rush_minutes"] == 0 < plans[1]["idle"]["rush_minutes"]
    assert "0 to 300" in elv("plan", J1, "--slower", -5)[2]
