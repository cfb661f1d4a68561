"""What setting up real roads takes: python -m benchmarks.roads [EXTRACT.osm.pbf] [--times N]

It measures the extract, if one is given, and a synthetic town with ten (or N) times as many ways, which takes
several minutes. It needs OSRM's programs, in ELV_OSRM_BINARIES or from pip.
"""

import argparse
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import osmium
import psutil

from elv_core.exports.plan.all_files import write_all
from elv_core.intake.settings import dump_settings
from elv_core.model.cars import Car, Place
from elv_core.model.settings import Settings, Travel, Yard
from elv_core.planning import build_problem, plan_day
from elv_core.roads.contract import quietly
from elv_core.roads.local import programs
from elv_core.roads.local.area import USUAL_REACH_KM
from elv_core.roads.local.maps import roads_folder
from elv_core.roads.local.needs import needs_of
from elv_core.roads.local.server import own_server
from elv_core.roads.postal import yard_place
from tests.roads.river_town import corner, write_town

_USUAL_WAYS = 72_000  # Montreal's
_WAYS_A_CORNER = 1.92
_CARS = 59


def main(extract: Path | None, times: float) -> None:
    print("| Map | Ways | File | Set-up | CPU | Peak memory | Peak disk | Said beforehand | First table | Report |")
    print("|---" * 10 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["ELV_HOME"] = scratch
        programs.install(quietly)
        os.environ["ELV_OSRM_BINARIES"] = str(programs.programs_folder())
        if extract:
            _measure(extract, yard_place(Yard()), USUAL_REACH_KM, Path(scratch) / extract.stem)
        size = math.ceil(math.sqrt(times * (_ways(extract) if extract else _USUAL_WAYS) / _WAYS_A_CORNER))
        town = write_town(Path(scratch) / "synthetic.osm.pbf", size, bends=5)
        _measure(town, corner(size / 2, size / 2), 200, Path(scratch) / "synthetic")


def _measure(extract: Path, yard: Place, reach_km: int, home: Path) -> None:
    os.environ["ELV_HOME"] = str(home)
    yards = (Yard(latitude=yard.latitude, longitude=yard.longitude),)
    settings = Settings(yards=yards, travel=Travel(source="local"))
    settings_file = roads_folder() / "settings.toml"
    settings_file.write_text(dump_settings(settings), encoding="utf-8")
    seconds, cpu, memory, disk = _watched(str(extract), "--settings", str(settings_file), "--reach", str(reach_km))
    luck = random.Random(0)
    places = [Place(yard.latitude - luck.random() / 8, yard.longitude + luck.random() / 12) for _ in range(_CARS)]
    cars = [Car(str(number), 480, 1200, broker_price=90, place=place) for number, place in enumerate(places)]
    began = time.perf_counter()
    build_problem(cars, settings)
    table_seconds = time.perf_counter() - began
    write_all(plan_day(cars, settings, method="heuristic", time_limit=2), home / "out")
    own_server.stop()
    said = needs_of(str(extract), reach_km)
    figures = [
        f"{extract.name} | {_ways(extract):,} | {extract.stat().st_size / 1e6:.1f} MB",
        f"{seconds:.0f} s | {cpu:.0f} s | {memory / 1e6:,.0f} MB | {disk / 1e6:,.0f} MB",
        f"{said.minutes} min, {said.memory_bytes / 1e6:,.0f} MB of memory, {said.disk_bytes / 1e6:,.0f} MB of disk",
        f"{table_seconds:.2f} s | {(home / 'out' / 'report.html').stat().st_size / 1e6:.2f} MB",
    ]
    print(f"| {' | '.join(figures)} |", flush=True)


def _watched(*arguments: str) -> tuple[float, float, int, int]:
    """The set-up's wall and CPU seconds, and the most memory and disk that all its processes took together."""
    began, before, memory, disk = time.perf_counter(), os.times(), 0, 0
    with subprocess.Popen([sys.executable, "-m", "elv_core.cli", "roads", "setup", *arguments]) as setup:
        while setup.poll() is None:
            with suppress(psutil.Error, OSError):
                parent = psutil.Process(setup.pid)
                memory = max(memory, sum(process.memory_info().rss for process in (parent, *parent.children(True))))
                disk = max(disk, sum(file.stat().st_size for file in roads_folder().glob("*/*")))
            time.sleep(0.1)
    if setup.returncode:
        sys.exit(setup.returncode)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - began, cpu, memory, disk


def _ways(extract: Path) -> int:
    return sum(1 for _ in osmium.FileProcessor(extract, osmium.osm.WAY))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", nargs="?", type=Path)
    parser.add_argument("--times", type=float, default=10)
    main(**vars(parser.parse_args()))
