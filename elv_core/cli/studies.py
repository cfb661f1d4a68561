"""`elv whatif`, `elv replay` and `elv resume`. Studies are saved as they run, and open in the dashboard too."""

from functools import partial
from pathlib import Path
from typing import Annotated, get_args

from typer import Argument, Option

from elv_core.cli.options import (
    AsJson,
    Columns,
    DayFirst,
    ListFile,
    OutFolder,
    RatesFile,
    SettingsFile,
    Sheet,
    TimeLimit,
)
from elv_core.cli.study_output import Output, carry_out, hire_workers
from elv_core.cli.terminal import warn
from elv_core.errors import InputError
from elv_core.intake.car_list.reading import CarList, read_cars
from elv_core.intake.matrix import read_matrix
from elv_core.intake.rates import read_rates
from elv_core.language import _
from elv_core.limits import MAX_TRUCKS
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.solvers.contract import Options
from elv_core.storage import Store, codec
from elv_core.storage.dealer_book import load_book, office_table, read_office_settings
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.running.study_run import StudyRun, TableOf
from elv_core.studies.saved_studies import Archive
from elv_core.studies.scenarios.fleets import FleetQuestion, read_range
from elv_core.studies.scenarios.reading import read_scenarios
from elv_core.studies.scenarios.scenario import BASE
from elv_core.studies.scenarios.setting_ranges import DIALS, dial_of, read_values, sweep_scenarios
from elv_core.studies.scenarios.usual import THESIS_SCENARIOS, THREE_METHODS, as_in_the_thesis
from elv_core.studies.study import Brief, Kind, base_settings, spans_days

Matrix = Annotated[
    Path | None, Option("--matrix", metavar="F.csv", help=_("Your own travel table: from,to,km,minutes."))
]
ClusterAddress = Annotated[str | None, Option("--cluster", metavar="ADDRESS", help=_("Solve on this Dask scheduler."))]
WorkerCount = Annotated[
    int | None,
    Option("--workers", metavar="N", min=1, max=32, help=_("Processes on this machine. By default, one a core.")),
]
Co2 = Annotated[
    float, Option("--co2", metavar="KG", min=0, max=100, help=_("The kg of CO2 that a truck emits in a km."))
]


def whatif(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    rates_file: RatesFile = None,
    matrix: Matrix = None,
    scenarios_file: Annotated[
        Path | None, Option("--scenarios", metavar="F.toml", help=_("Your own scenarios, in place of the thesis's."))
    ] = None,
    sweep: Annotated[
        str | None, Option(metavar="SETTING", help=_("Take one setting through a range: {keys:or}.", keys=tuple(DIALS)))
    ] = None,
    values: Annotated[str | None, Option(metavar="A,B,C", help=_("The values that it takes."))] = None,
    fleet: Annotated[bool, Option("--fleet", help=_("Find which trucks to keep, sell, move or add."))] = False,
    three_car: Annotated[str | None, Option(metavar="MIN-MAX", help=_("The numbers of 3-car trucks to try."))] = None,
    two_car: Annotated[str | None, Option(metavar="MIN-MAX", help=_("The numbers of 2-car trucks to try."))] = None,
    buy: Annotated[
        int | None, Option(metavar="N", min=0, max=MAX_TRUCKS, help=_("The most trucks to add. By default, 2."))
    ] = None,
    stay: Annotated[bool, Option("--stay", help=_("Move no truck to another yard."))] = False,
    brokers_take: Annotated[
        int | None, Option(metavar="CARS", min=0, help=_("The most cars that brokers can take in a day."))
    ] = None,
    methods: Annotated[
        bool, Option("--methods", help=_("Compare the default method with the thesis's two, on the thesis's rules."))
    ] = False,
    time_limit: TimeLimit = Options.time_limit,
    as_json: AsJson = False,
    out: OutFolder = None,
    co2: Co2 = CO2_KG_PER_KM,
    cluster: ClusterAddress = None,
    workers: WorkerCount = None,
    sheet: Sheet = None,
    columns: Columns = None,
    day_first: DayFirst = None,
) -> None:
    ranges = [read_range(text) if text else None for text in (three_car, two_car)]
    question = FleetQuestion(buy, not stay, brokers_take, ranges[0], ranges[1])
    fleet = fleet or question != FleetQuestion()
    if sum(map(bool, (scenarios_file, sweep, fleet, methods))) > 1:
        raise InputError(_("Choose one of --scenarios, --sweep, --fleet and --methods."))
    if values and not sweep:
        raise InputError(_("--values needs --sweep, to say which setting takes them."))
    kind: Kind = "fleet" if fleet else "sweep" if sweep else "methods" if methods else "scenarios"
    car_list, settings, rates = _read(kind, list_file, settings_file, rates_file, matrix, sheet, columns, day_first)
    cars, settings = as_in_the_thesis(car_list.cars, settings) if methods else (car_list.cars, settings)
    if sweep:
        scenarios = sweep_scenarios(sweep, read_values(values) if values else dial_of(sweep).usual_values, settings)
    elif scenarios_file:
        scenarios = (BASE, *read_scenarios(scenarios_file))
    else:
        scenarios = (BASE,) if fleet else THREE_METHODS if methods else THESIS_SCENARIOS
    asked = (sweep or None, bool(matrix), question if fleet else None)
    brief = Brief(kind, car_list.name, scenarios, settings, rates, time_limit, *asked)
    run = StudyRun(brief, cars, table_of=_table_of(matrix, brief))
    carry_out(run, hire_workers(cluster, workers), Output(as_json, out, co2))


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
    columns: Columns = None,
    day_first: DayFirst = None,
) -> None:
    cars, settings, rates = _read("replay", list_file, settings_file, rates_file, matrix, sheet, columns, day_first)
    brief = Brief("replay", cars.name, (BASE,), settings, rates, time_limit, own_table=bool(matrix))
    run = StudyRun(brief, cars.cars, table_of=_table_of(matrix, brief))
    carry_out(run, hire_workers(cluster, workers), Output(as_json, out, co2))


def resume(
    study_id: Annotated[
        str | None, Argument(metavar="[STUDY]", help=_("As printed when it stopped. By default, the latest stopped."))
    ] = None,
    matrix: Matrix = None,
    as_json: AsJson = False,
    out: OutFolder = None,
    co2: Co2 = CO2_KG_PER_KM,
    cluster: ClusterAddress = None,
    workers: WorkerCount = None,
) -> None:
    archive = Archive(Store(), codec)
    stopped = (entry.id for entry in archive.entries(get_args(Kind)) if archive.load(entry.id).state == "stopped")
    if not (study_id := study_id or next(stopped, None)):
        raise InputError(_("No saved study is stopped: there is nothing to resume."))
    run, saved = archive.resume(study_id, _table_of(matrix, archive.load(study_id).brief))
    carry_out(run, hire_workers(cluster, workers), Output(as_json, out, co2), saved)


def _read(
    kind: Kind,
    list_file: Path,
    settings_file: Path | None,
    rates_file: Path | None,
    matrix: Path | None,
    sheet: str | None,
    columns: list[str] | None,
    day_first: bool | None,
) -> tuple[CarList, Settings, RateCard]:
    store = Store()
    settings = read_office_settings(store, settings_file)
    table = office_table(store, list_file, many_days=True, sheet=sheet, columns=columns, needs_places=not matrix)
    many_days = kind == "replay" or spans_days(table)
    car_list = read_cars(
        table,
        name=list_file.name,
        settings=settings,
        needs_places=not matrix,
        many_days=many_days,
        day_first=day_first,
        book=load_book(store),
    )
    warn(car_list.warnings)
    return car_list, base_settings(settings, kind, car_list.cars), read_rates(rates_file) if rates_file else RateCard()


def _table_of(matrix: Path | None, brief: Brief) -> TableOf | None:
    return partial(read_matrix, matrix, settings=brief.settings) if matrix else None
