"""`elv read` and `elv plan`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

from elv_core.cli.options import AsJson, DayFirst, ListFile, OutFolder, RatesFile, SettingsFile, Sheet, TimeLimit
from elv_core.cli.terminal import StatusLine, tell, warn
from elv_core.exports.plan.all_files import write_all
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.terminal_text import summary
from elv_core.intake.car_list.reading import read_list, write_list
from elv_core.intake.matrix import read_matrix
from elv_core.intake.rates import read_rates
from elv_core.intake.settings import load_settings
from elv_core.intake.writing import list_workbook
from elv_core.model.cars import Car
from elv_core.model.settings import Settings
from elv_core.model.units import dollars
from elv_core.planning import build_problem, plan_warnings, with_shapes
from elv_core.solvers import solve
from elv_core.solvers.contract import Method, Options, Progress
from elv_core.storage import Store


def read(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    sheet: Sheet = None,
    day_first: DayFirst = None,
    xlsx: Annotated[Path | None, Option(metavar="FILE", help="Also write the cars as a workbook.")] = None,
) -> None:
    """Print the cars as understood, as CSV in the template's columns."""
    cars = _read_cars(list_file, load_settings(settings_file), sheet, day_first)
    if xlsx:
        xlsx.write_bytes(list_workbook(cars))
    print(write_list(cars), end="")


def plan(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    rates_file: RatesFile = None,
    matrix: Annotated[Path | None, Option(metavar="F.csv", help="Your own travel table: from,to,km,minutes.")] = None,
    method: Annotated[Method, Option(help="The default solver, or one of the thesis's two.")] = Options.method,
    time_limit: TimeLimit = Options.time_limit,
    seed: Annotated[int, Option(metavar="N", min=0, max=2**31 - 1, help="Another seed searches another way.")] = 0,
    as_json: AsJson = False,
    out: OutFolder = None,
    sheet: Sheet = None,
    day_first: DayFirst = None,
) -> None:
    """Plan one day: which truck takes which cars, and which go to brokers."""
    options, settings = Options(method, time_limit, seed), load_settings(settings_file)
    cars = _read_cars(list_file, settings, sheet, day_first, needs_places=matrix is None)
    rates = read_rates(rates_file) if rates_file else None
    table = read_matrix(matrix, cars, settings) if matrix else None
    if out:
        out.mkdir(parents=True, exist_ok=True)  # a folder that cannot be had is refused before the wait
    with StatusLine() as status:

        def show_step(words: str, share: float) -> None:
            status.show(f"{words}: {share:.0%}")

        problem = build_problem(cars, settings, rates, table=table, progress=show_step)
        status.show("Loading the solver, which takes a minute the first time")
        found = with_shapes(solve(problem, options, report=lambda news: status.show(_closing_in(news))), show_step)
    warn(plan_warnings(found))
    if out:
        write_all(found, out)
        tell(f"The report and the sheets are in {out}.")
    print(json.dumps(plan_json(found), indent=2, ensure_ascii=False) if as_json else summary(found))


def _read_cars(
    source: Path, settings: Settings, sheet: str | None, day_first: bool | None, *, needs_places: bool = True
) -> tuple[Car, ...]:
    answers = Store().column_answers()
    car_list = read_list(
        source, settings=settings, needs_places=needs_places, sheet=sheet, day_first=day_first, answers=answers
    )
    warn(car_list.warnings)
    return car_list.cars


def _closing_in(progress: Progress) -> str:
    floor = "" if progress.lower_bound is None else f", and no plan is under {dollars(progress.lower_bound)}"
    return f"{progress.seconds:.0f} s: {dollars(progress.total)} so far{floor}"
