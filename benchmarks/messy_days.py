"""Synthetic messy days, each run twice: with a dispatcher who follows every alert, and one who ignores lateness.

python -m benchmarks.messy_days [--first 1000] [--days 48] [--drivers usual|prompt|quiet] [--only-driving] [--dearer 20]
"""

import argparse
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from tests.office.tracking.simulator.drivers import HABITS
from tests.office.tracking.simulator.messy_day import MessyDay, is_slow

DRIVERS = {
    "usual": HABITS,
    "prompt": ("everything",),
    "quiet": ("only_loaded", "batches", "no_signal", "stops_at_noon", "forgetful", "an_hour_behind", "never"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--days", type=int, default=48)
    parser.add_argument("--drivers", choices=DRIVERS, default="usual")
    parser.add_argument("--only-driving", action="store_true", help="on a slow day, loading takes its usual time")
    parser.add_argument("--dearer", type=int, default=20, help="dollars on each broker's price: more fills the trucks")
    asked = parser.parse_args()
    world = {
        "habits": DRIVERS[asked.drivers],
        "slow": (1.3, 1.0 if asked.only_driving else 1.3),
        "dearer": asked.dearer,
    }
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(asked.first, asked.first + asked.days):
        for heeds in (True, False):
            with tempfile.TemporaryDirectory() as folder:
                score = MessyDay(Path(folder), seed, heeds_lateness=heeds, **world).run()
            column = f"{'Follows' if heeds else 'Ignores'}, {'slow' if is_slow(seed) else 'normal'}"
            totals[column].update(score)
            if faults := {
                name: score[name] for name in ("taken off", "lost", "wrong collector", "missed") if score[name]
            }:
                print(f"Seed {seed}. {column}: {faults}", flush=True)
    print_table(totals)
    print(f"\n{time.process_time():.0f} s of CPU")


def print_table(totals: dict[str, Counter[str]]) -> None:
    columns = sorted(totals)
    print("\n| | " + " | ".join(columns) + " |\n" + "|---" * (len(columns) + 1) + "|")
    for name in sorted({name for total in totals.values() for name in total}):
        print(f"| {name} | " + " | ".join(str(totals[column][name]) for column in columns) + " |")


if __name__ == "__main__":
    main()
