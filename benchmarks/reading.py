"""Processor time to read a list of 2,000 synthetic cars: python -m benchmarks.reading"""

import csv
import io
import statistics
import time

from elv_core import read_list
from elv_core.folders import DATA_FOLDER
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.vehicles.table import makes

_RUNS = 7
_MODELS = ("Honda Civic", "Mazda 3", "Ford F-150", "Kia Rio", "Toyota Echo", "Dodge Caravan", "Subaru Outback")


def _lists() -> dict[str, list[list[str]]]:
    header, *day = csv.reader((DATA_FOLDER / "days" / "day-600.csv").read_text("utf-8").splitlines())
    rows = [[f"Dealer {number}", *day[number % len(day)][1:]] for number in range(MAX_CARS_A_DAY)]
    french = ["Concessionnaire", "Code postal", "Heures", "4x4", "Taille", "Remorquable", "Prix", "Ville", "Remarques"]
    models = [f"{make} {model.names[0]}" for make, listed in makes().items() for model in listed.models]
    vehicles = (f"{2000 + number % 19} {models[number % len(models)]}" for number in range(len(rows)))
    return {
        "Vehicles in place of sizes, all different": [
            [*header[:5], "vehicle", *header[6:]],
            *([*row[:5], vehicle, *row[6:]] for row, vehicle in zip(rows, vehicles, strict=True)),
        ],
        "The template": [header, *rows],
        "A tow program's export, recognised by its cells": [
            ["Call #", "Account", "Tow Source", "Tow Destination", "Unit", "Slot", "Has wheels", "Contact"],
            *(
                [
                    str(n),
                    row[0],
                    f"{n} rue Roy, Laval {row[1]}",
                    "1 rue du Parc, Laval H7E 4P2",
                    f"{2000 + n % 19} {_MODELS[n % 7]}",
                    f"{row[2]}-{row[3]}",
                    row[6],
                    f"450 555-{n:04d}",
                ]
                for n, row in enumerate(rows, 1)
            ),
        ],
        "French, with towns and notes": [
            french,
            *([*row[:2], f"{row[2]} à {row[3]}", *row[4:7], f"{row[7]} $", "Laval", f"Voir {row[0]}"] for row in rows),
        ],
    }


def _milliseconds(content: bytes) -> float:
    start = time.process_time()
    read_list(content)
    return 1000 * (time.process_time() - start)


def main() -> None:
    print("| List | First read (ms) | Later reads (ms, median) |\n|---|---|---|")
    for name, rows in _lists().items():
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        first, *later = (_milliseconds(text.getvalue().encode()) for _ in range(_RUNS))
        print(f"| {name} | {first:.0f} | {statistics.median(later):.0f} |")


if __name__ == "__main__":
    main()
