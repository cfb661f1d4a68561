"""`elv whatif` and `elv replay`. Their studies are saved as they run, and open in the dashboard too."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from elv_core.cli.options import AsJson, DayFirst, ListFile, OutFolder, RatesFile, SettingsFile, Sheet, TimeLimit
from elv_core.cli.terminal import StatusLine, tell, warn
from elv_core.errors import InputError
from elv_core.exports.study.json_data import study_json
from elv_core.exports.study.report import report_text, study_report
from elv_core.intake.car_list.reading import CarList, list_table, read_cars
from elv_core.intake.matrix import read_matrix
from elv_core.intake.rates import read_rates
from elv_core.intake.settings import load_settings
from elv_core.jobs import JobQueue
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.solvers.contract import Options
from elv_core.storage import Store, codec
from elv_core.studies.findings.caveats import problems
from elv_core.studies.findings.changed_hands import pair_of, telling_scenario
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.running.dask_cluster import cluster_at
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import Queued, Workers
from elv_core.studies.saved_studies import Archive, Recorder
from elv_core.studies.scenarios.fleet_mixes import fleet_scenarios, read_range, usual_ranges
from elv_core.studies.scenarios.scenario import BASE, THESIS_SCENARIOS, read_scenarios
from elv_core.studies.scenarios.setting_ranges import DIALS, dial_of, read_values, sweep_scenarios
from elv_core.studies.study import Brief, Kind, Study, base_settings, spans_days

_INTERRUPTED = 130

Matrix = Annotated[Path | None, Option("--matrix", metavar="F.csv", help="Your own travel table: from,to,km,minutes.")]
ClusterAddress = Annotated[str | None, Option("--cluster", metavar="ADDRESS", help="Solve on this Dask scheduler.")]
WorkerCount = Annotated[
    int | None,
    Option("--workers", metavar="N", min=1, max=32, help="Processes on this machine. By default, one a core."),
]
Co2 = Annotated[float, Option("--co2", metavar="KG", min=0, max=100, help="The kg of CO2 that a truck emits in a km.")]


def whatif(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    rates_file: RatesFile = None,
    matrix: Matrix = None,
    scenarios_file: Annotated[
        Path | None, Option("--scenarios", metavar="F.toml", help="Your own scenarios, in place of the thesis's.")
    ] = None,
    sweep: Annotated[str | None, Option(metavar="SETTING", help=f"Sweep one of: {', '.join(DIALS)}.")] = None,
    values: Annotated[str | None, Option(metavar="A,B,C", help="The values to sweep.")] = None,
    fleet: Annotated[bool, Option("--fleet", help="Find the best mix of 3-car and 2-car trucks.")] = False,
    three_car: Annotated[str | None, Option(metavar="MIN-MAX", help="The numbers of 3-car trucks to try.")] = None,
    two_car: Annotated[str | None, Option(metavar="MIN-MAX", help="The numbers of 2-car trucks to try.")] = None,
    time_limit: TimeLimit = Options.time_limit,
    as_json: AsJson = False,
    out: OutFolder = None,
    co2: Co2 = CO2_KG_PER_KM,
    cluster: ClusterAddress = None,
    workers: WorkerCount = None,
    sheet: Sheet = None,
    day_first: DayFirst = None,
) -> None:
    """Plan a day, or each day of a dated list, under several scenarios: by default the thesis's 11."""
    fleet = fleet or bool(three_car or two_car)
    if sum(map(bool, (scenarios_file, sweep, fleet))) > 1:
        raise InputError("Choose one of --scenarios, --sweep and --fleet.")
    if values and not sweep:
        raise InputError("--values needs --sweep, to say which setting takes them.")
    kind: Kind = "fleet" if fleet else "sweep" if sweep else "scenarios"
    cars, settings, rates = _read(kind, list_file, settings_file, rates_file, matrix, sheet, day_first)
    if sweep:
        scenarios = sweep_scenarios(sweep, read_values(values) if values else dial_of(sweep).usual_values, settings)
    elif fleet:
        threes, twos = usual_ranges(settings)
        threes, twos = read_range(three_car) if three_car else threes, read_range(two_car) if two_car else twos
        scenarios = fleet_scenarios(threes, twos, settings)
    else:
        scenarios = (BASE, *read_scenarios(scenarios_file)) if scenarios_file else THESIS_SCENARIOS
    brief = Brief(kind, cars.name, scenarios, settings, rates, time_limit, sweep or None)
    _carry_out(brief, cars, matrix, _workers(cluster, workers), _Output(as_json, out, co2))


def replay(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    rates_file: RatesFile = None,
    matrix: Matrix = None,
    time_limit: TimeLimit = Options.time_limit,
    as_json: AsJson = False,
    out: OutFolder = None,
    co2: Co2 = CO2_KG_PER_KM,
    cluster: ClusterAddress = None,
    workers: WorkerCount = None,
    sheet: Sheet = None,
    day_first: DayFirst = None,
) -> None:
    """Plan each day of a dated list, against brokers alone and against what was really done."""
    cars, settings, rates = _read("replay", list_file, settings_file, rates_file, matrix, sheet, day_first)
    brief = Brief("replay", cars.name, (BASE,), settings, rates, time_limit)
    _carry_out(brief, cars, matrix, _workers(cluster, workers), _Output(as_json, out, co2))


def _read(
    kind: Kind,
    list_file: Path,
    settings_file: Path | None,
    rates_file: Path | None,
    matrix: Path | None,
    sheet: str | None,
    day_first: bool | None,
) -> tuple[CarList, Settings, RateCard]:
    settings = load_settings(settings_file)
    table = list_table(list_file, many_days=True, sheet=sheet).answered(Store().column_answers())
    many_days = kind == "replay" or spans_days(table)
    car_list = read_cars(
        table, name=list_file.name, settings=settings, needs_places=not matrix, many_days=many_days, day_first=day_first
    )
    warn(car_list.warnings)
    return car_list, base_settings(settings, kind, car_list.cars), read_rates(rates_file) if rates_file else RateCard()


@contextlib.contextmanager
def _workers(cluster: str | None, count: int | None) -> Iterator[Workers]:
    if cluster:
        with cluster_at(cluster) as workers:
            yield workers
    else:
        with JobQueue(urgent_workers=0, background_workers=count) as queue:
            yield Queued(queue)


@dataclass(frozen=True)
class _Output:
    as_json: bool
    folder: Path | None
    co2_kg_per_km: float

    def prepare(self) -> None:
        """Refuse, before the wait, what could not be written after it."""
        if math.isnan(self.co2_kg_per_km):
            raise InputError("--co2 must be a number.")
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)

    def write(self, study: Study, saved: Recorder) -> None:
        plans_of = partial(saved.archive.plans, saved.study_id, study)
        if self.as_json:
            for piece in study_json(study, plans_of, self.co2_kg_per_km):
                print(piece, end="")
            print()
        else:
            print(report_text(study_report(study, self.co2_kg_per_km)))
        if self.folder:
            # Charts take a second to import, which no other command should wait for.
            from elv_core.exports.study.meeting_page import study_page
            from elv_core.exports.study.workbook import study_workbook

            other = telling_scenario(study) if len(study.days) == 1 else None
            pair = None if other is None else pair_of(study, 0, plans_of(0), (0, other))
            (self.folder / "study.xlsx").write_bytes(study_workbook(study, self.co2_kg_per_km))
            (self.folder / "study.html").write_text(study_page(study, self.co2_kg_per_km, pair), encoding="utf-8")
            tell(f"study.html and study.xlsx are in {self.folder}.")


@dataclass(frozen=True)
class _RecorderWithProgress(Recorder):
    status: StatusLine

    def changed_day(self, day: int, study: Study) -> None:
        super().changed_day(day, study)
        self.status.show(f"{study.runs_done:,} of {study.runs:,} plans made")


def _carry_out(
    brief: Brief,
    car_list: CarList,
    matrix: Path | None,
    hired: contextlib.AbstractContextManager[Workers],
    output: _Output,
) -> None:
    """Whatever was solved is written, even after Ctrl+C or a failure; the exit status then tells of it."""
    output.prepare()
    table_of = partial(read_matrix, matrix, settings=brief.settings) if matrix else None
    run = StudyRun(brief, car_list.cars, table_of=table_of)
    with hired as workers, StatusLine() as status:
        saved = Archive(Store(), codec).begin(run.study)
        with contextlib.suppress(KeyboardInterrupt):
            run.run(workers, _RecorderWithProgress(saved.archive, saved.study_id, status))
    if run.study.compared_days:
        warn(problems(run.study))
        output.write(run.study, saved)
    else:
        saved.archive.delete(saved.study_id)
    if run.error:
        raise run.error
    if run.study.state == "stopped":
        raise Exit(_INTERRUPTED)
