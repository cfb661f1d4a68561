"""`elv read` and `elv plan`."""

import datetime
import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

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
from elv_core.cli.sending import DayRows, Orders, json_of, rows_of_one_day, send_list
from elv_core.cli.terminal import StatusLine, tell, warn
from elv_core.errors import InputError
from elv_core.exports.plan.all_files import write_all
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.terminal_text import summary
from elv_core.intake.car_list.reading import read_cars
from elv_core.intake.files.source import read_bytes
from elv_core.intake.matrix import read_matrix
from elv_core.intake.rates import read_rate_file
from elv_core.intake.writing import list_workbook, write_list
from elv_core.jobs.job import Channel, run_here
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.model.units import dollars
from elv_core.office import DayKey, Office
from elv_core.office.clock import in_zone, real_time
from elv_core.office.days.lineup import settings_for, yard_key
from elv_core.office.days.planning import Step, steps_to
from elv_core.office.days.record import Lineup
from elv_core.planning import build_problem, plan_warnings, with_shapes
from elv_core.solvers.contract import Method, Options, Progress
from elv_core.storage import Store
from elv_core.storage.dealer_book import load_book, office_table, read_office_list, read_office_settings
from elv_core.waiting.choosing import plan_with_waiting

_Matrix = Annotated[Path | None, Option(metavar="F.csv", help=_("Your own travel table: from,to,km,minutes."))]
_Send = Annotated[
    bool, Option("--send", help=_("Save it as the day’s plan and send it out, on the dashboard’s settings and rates."))
]
_Date = Annotated[
    datetime.datetime | None,
    Option(metavar="YYYY-MM-DD", formats=["%Y-%m-%d"], help=_("The day. By default the list’s date, or else today.")),
]
_Yard = Annotated[str | None, Option(metavar="NAME", help=_("Plan this yard alone, with its own trucks."))]
_Add = Annotated[bool, Option("--add", help=_("With --send: these are more cars. Nothing is cancelled."))]
_Replace = Annotated[
    bool, Option("--replace", help=_("With --send: this is the whole list, even if all its cars are new."))
]
_AlreadyLeft = Annotated[
    bool, Option("--already-left", help=_("With --send: plan today from the morning, as the trucks did leave then."))
]
_Slower = Annotated[
    float | None, Option(metavar="PERCENT", help=_("A slow day, as in snow: all driving takes this much longer."))
]


def read(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    sheet: Sheet = None,
    columns: Columns = None,
    day_first: DayFirst = None,
    xlsx: Annotated[Path | None, Option(metavar="FILE", help=_("Also write the cars as a workbook."))] = None,
) -> None:
    car_list = read_office_list(
        Store(),
        list_file,
        read_office_settings(Store(), settings_file),
        sheet=sheet,
        columns=columns,
        day_first=day_first,
    )
    warn(car_list.warnings)
    if xlsx:
        xlsx.write_bytes(list_workbook(car_list.cars))
    print(write_list(car_list.cars), end="")


def plan(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    rates_file: RatesFile = None,
    matrix: _Matrix = None,
    method: Annotated[Method, Option(help=_("The default solver, or one of the thesis’s two."))] = Options.method,
    time_limit: TimeLimit = Options.time_limit,
    seed: Annotated[int, Option(metavar="N", min=0, max=2**31 - 1, help=_("Another seed searches another way."))] = 0,
    as_json: AsJson = False,
    out: OutFolder = None,
    sheet: Sheet = None,
    columns: Columns = None,
    day_first: DayFirst = None,
    send: _Send = False,
    date: _Date = None,
    yard: _Yard = None,
    slower: _Slower = None,
    add: _Add = False,
    replace: _Replace = False,
    already_left: _AlreadyLeft = False,
) -> None:
    options, store = Options(method, time_limit, seed), Store()
    if (add and replace) or ((add or replace or already_left) and not send):
        raise InputError(_("--add, --replace and --already-left go with --send, and only one of the first two."))
    settings = read_office_settings(store, settings_file)
    table = office_table(store, list_file, sheet=sheet, columns=columns, needs_places=matrix is None)
    rows = rows_of_one_day(table, date and date.date(), day_first) if send or date else DayRows(None, table, day_first)
    rates = rate_card(rates_file) if rates_file else None
    if out:
        out.mkdir(parents=True, exist_ok=True)  # a folder that cannot be had is refused before the wait
    with StatusLine() as status:
        submit = partial(run_here, listener=partial(_show, status))
        if send:
            office, whole = Office(submit=submit), False if add else replace or None
            own_table = read_bytes(matrix) if matrix else None
            orders = Orders(
                settings if settings_file else None, rates, own_table, options, yard, whole, slower, already_left
            )
            day, listed = send_list(office, list_file.name, rows, orders)
            assert day.sent
            made, edition, data = day.sent.plan, office.edition(day, day.sent), json_of(office, day, listed)
        else:
            key = DayKey(rows.date or datetime.date.min, yard_key(settings, yard))
            settings = settings_for(key, Lineup(slower_percent=slower or 0), settings)
            car_list = read_cars(
                rows.table,
                settings=settings,
                needs_places=not matrix,
                day_first=rows.day_first,
                book=load_book(store),
                day=rows.date,
            )
            warn(car_list.warnings)
            own = read_matrix(matrix, car_list.cars, settings) if matrix else None
            made, edition = submit(_plan_alone, car_list.cars, settings, rates, own, options, rows.date).result(), None
            data = plan_json(made) if as_json else {}
    warn(plan_warnings(made))
    if out:
        write_all(made, out, edition)
        if send:
            (out / "plan.json").write_text(_dumped(data), encoding="utf-8")
        tell(_("The report and the sheets are in {folder}.", folder=str(out)))
    print(_dumped({**data, "links": office.links(day)} if send else data) if as_json else summary(made))


def _dumped(data: dict[str, Any]) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False)


def rate_card(file: Path) -> RateCard:
    read = read_rate_file(file)
    warn(read.warnings)
    return read.card


def _plan_alone(
    channel: Channel,
    cars: Sequence[Car],
    settings: Settings,
    rates: RateCard | None,
    table: TravelTable | None,
    options: Options,
    date: datetime.date | None,
) -> Plan:
    """A list that belongs to no office: nothing is saved, and there is no history to forecast from."""
    problem = build_problem(cars, settings, rates, table=table, progress=steps_to(channel))
    channel.report(Step(_("Loading the solver, which takes a minute the first time"), 0))
    plan = plan_with_waiting(problem, date or date_of_list(cars, settings), options=options, report=channel.report)
    return with_shapes(plan, steps_to(channel))


def date_of_list(cars: Sequence[Car], settings: Settings) -> datetime.date:
    """The first day on which all its cars are known, or today if it has no date."""
    return max((car.date for car in cars if car.date), default=in_zone(real_time(), settings.time_zone).date())


def _show(status: StatusLine, news: object) -> None:
    if isinstance(news, Step):
        status.show(_("{step}: {share:.0%}", step=news.words, share=news.share) if news.share else news.words)
    elif isinstance(news, Progress):
        status.show(_closing_in(news))


def _closing_in(progress: Progress) -> str:
    so_far = {"seconds": progress.seconds, "total": dollars(progress.total)}
    if progress.lower_bound is None:
        return _("{seconds:.0f} s: {total} so far", **so_far)
    return _(
        "{seconds:.0f} s: {total} so far, and no plan is under {floor}", floor=dollars(progress.lower_bound), **so_far
    )
