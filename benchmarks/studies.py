"""How long the commands take over whole studies, start-up included: python -m benchmarks.studies"""

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import Any

from elv_core.folders import DATA_FOLDER
from elv_core.solvers import load_method

# What is measured, the command, its list, and the target in seconds.
STUDIES = (
    ("The 11 scenarios of D-10", "whatif", "D-10.csv", 20),
    ("A synthetic month of 1,275 cars", "replay", "month.csv", 180),
)


def main() -> None:
    load_method("best")  # compiled once at set-up, as on a user's machine
    print("| Study | Time | Target | Plans proven | Largest gap |\n|---|---|---|---|---|")
    for name, command, cars, target in STUDIES:
        seconds, plans = _measure(command, cars)
        proven = sum(plan["status"] == "optimal" for plan in plans)
        gap = max(1 - (plan["lower_bound"] or 0) / plan["cost"]["total"] for plan in plans)
        print(f"| {name} | {seconds:.1f} s | {target} s | {proven} of {len(plans)} | {gap:.2%} |", flush=True)


def _measure(command: str, cars: str) -> tuple[float, list[dict[str, Any]]]:
    arguments = [sys.executable, "-m", "elv_core.cli", command, str(DATA_FOLDER / "days" / cars), "--json"]
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        ran = subprocess.run(arguments, stdout=subprocess.PIPE, check=True, env={**os.environ, "ELV_HOME": home})
        seconds = time.perf_counter() - began
    printed = json.loads(ran.stdout)
    return seconds, [run["plan"] for run in printed["days" if command == "replay" else "scenarios"]]


if __name__ == "__main__":
    main()
