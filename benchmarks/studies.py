"""How long the commands take over whole studies, start-up included: python -m benchmarks.studies [--fleet]"""

import json
import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from elv_core.folders import DATA_FOLDER
from elv_core.solvers import load_method

# What is measured, the command, its list, and the target in seconds.
STUDIES = (
    ("The 11 scenarios of D-10", "whatif", "D-10.csv", 20),
    ("A synthetic month of 1,275 cars", "replay", "month.csv", 180),
)
OFFICE = Path(__file__).with_name("two-yards.toml")


def main() -> None:
    load_method("best")  # compiled once at set-up, as on a user's machine
    if "--fleet" not in sys.argv:
        _studies()
    _fleet_advice()


def _studies() -> None:
    print("| Study | Time | Target | Plans proven | Largest gap |\n|---|---|---|---|---|")
    for name, command, cars, target in STUDIES:
        printed, seconds, _cpu, _megabytes = _measure(command, DATA_FOLDER / "days" / cars)
        plans = [run["plan"] for run in printed["days" if command == "replay" else "scenarios"]]
        proven = sum(plan["status"] == "optimal" for plan in plans)
        gap = max(1 - (plan["lower_bound"] or 0) / plan["cost"]["total"] for plan in plans)
        print(f"| {name} | {seconds:.1f} s | {target} s | {proven} of {len(plans)} | {gap:.2%} |", flush=True)


def _fleet_advice() -> None:
    print(
        "\n| Plans | Time | CPU | Largest process | Fleets | Plans made | Plans spared | Winner |\n" + "|---" * 8 + "|"
    )
    for name, holds in (("Cheapest", 0), ("That hold", 0.95)):
        with tempfile.TemporaryDirectory() as folder:
            office = Path(folder, "office.toml")
            office.write_text(OFFICE.read_text().replace("[rules]", f"[rules]\nholds = {holds}"))
            arguments = (DATA_FOLDER / "days" / "month.csv", "--settings", office, "--fleet", "--workers", 2)
            printed, seconds, cpu, megabytes = _measure("whatif", *arguments)
        advice, search = printed["advice"], printed["advice"]["search"]
        winner = "proven" if advice["proven"] else f"{search['rivals']} might beat it, by ${search['could_save']}"
        counts = " | ".join(f"{search[key]:,}" for key in ("fleets", "plans_made", "plans_spared"))
        print(f"| {name} | {seconds:.0f} s | {cpu:.0f} s | {megabytes:.0f} MB | {counts} | {winner} |", flush=True)
        print(printed["conclusion"], file=sys.stderr)


def _measure(*arguments: object) -> tuple[dict[str, Any], float, float, float]:
    """What the command prints, its seconds, those of CPU in all its processes, and the MB of the largest."""
    command = [sys.executable, "-m", "elv_core.cli", *map(str, arguments), "--json"]
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile() as output:
        began, largest, cpu = time.perf_counter(), 0, {}
        with psutil.Popen(command, stdout=output, env={**os.environ, "ELV_HOME": home}) as running:
            while running.poll() is None:
                with suppress(psutil.Error):
                    for process in (running, *running.children(recursive=True)):
                        largest = max(largest, process.memory_info().rss)
                        cpu[process.pid] = sum(process.cpu_times()[:2])
                time.sleep(0.1)
        seconds = time.perf_counter() - began
        output.seek(0)
        return json.load(output), seconds, sum(cpu.values()), largest / 1e6


if __name__ == "__main__":
    main()
