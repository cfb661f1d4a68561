"""`elv read` and `elv plan`."""

import datetime
import json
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
from elv_core.cli.sending import day_to_plan, edition_of, links_of, open_day, save_and_send
from elv_core.cli.terminal import StatusLine, tell, warn
from elv_core.exports.plan.all_files import write_all
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.terminal_text import summary
from elv_core.intake.car_list.reading import read_cars
from elv_core.intake.matrix import read_matrix
from elv_core.intake.rates import read_rate_file
from elv_core.intake.writing import list_workbook, write_list
from elv_core.jobs.day import Step, plan_the_list
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.units import dollars
from elv_core.planning import plan_warnings
from elv_core.solvers.contract import Method, Options, Progress
from elv_core.storage import SavedList, Store
from elv_core.storage.dealer_book import load_book, office_table, read_office_list, read_office_settings
from elv_core.workdays import Day, Workdays
from elv_core.workdays.lists import carried_beside, vins_elsewhere
from elv_core.workdays.trucks import settings_of

_Matrix = Annotated[Path | None, Option(metavar="F.csv", help=_("Your own travel table: from,to,km,minutes."))]
_Send = Annotated[
    bool, Option("--send", help=_("Save it as the day’s plan and send it out, on the dashboard’s settings and rates."))
]
_Date = Annotated[
    datetime.datetime | None,
    Option(metavar="YYYY-MM-DD", formats=["%Y-%m-%d"], help=_("The day. By default the list’s date, or else today.")),
]
_Yard = Annotated[str | None, Option(metavar="NAME", help=_("Plan this yard alone, with its own trucks."))]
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
) -> None:
    options, store, workdays = Options(method, time_limit, seed), Store(), Workdays()
    office = store.load_settings().value if send and not settings_file else read_office_settings(store, settings_file)
    rows = office_table(store, list_file, sheet=sheet, columns=columns, needs_places=matrix is None)
    key, rows = day_to_plan(rows, office, date and date.date(), yard, day_first, sending=send)
    day = open_day(workdays, key) if send else Day(key)
    settings = settings_of(day, office).slower_by(slower or 0)
    car_list = read_cars(
        rows,
        name=list_file.name,
        settings=settings,
        needs_places=matrix is None,
        day_first=day_first,
        book=load_book(store),
        day=key.date if send or date else None,
        vins_elsewhere=vins_elsewhere(workdays, key) if send else None,
    )
    warn(car_list.warnings)
    cars = (*car_list.cars, *carried_beside(day, car_list.cars))
    rates = rate_card(rates_file) if rates_file else store.load_rates().value if send else RateCard()
    table = read_matrix(matrix, cars, settings) if matrix else None
    if out:
        out.mkdir(parents=True, exist_ok=True)  # a folder that cannot be had is refused before the wait
    if day.sent and method != "best":
        warn([_("This day was already sent, and only the default method can plan around that, so it is used.")])
    with StatusLine() as status:
        status.show(_("Loading the solver, which takes a minute the first time"))
        planned = plan_the_list(_Terminal(status), day, cars, settings, rates, options, table)
    warn(plan_warnings(planned.plan))
    links: dict[str, Any] = {}
    if send:
        day = save_and_send(workdays, day, SavedList(list_file.name, rows), cars, planned)
        links = {"links": links_of(workdays, day)}
    if out:
        write_all(planned.plan, out, edition_of(workdays, day))
        tell(_("The report and the sheets are in {folder}.", folder=str(out)))
    data = {**plan_json(planned.plan), **links} if as_json else None
    print(json.dumps(data, indent=2, ensure_ascii=False) if data else summary(planned.plan))


def rate_card(file: Path) -> RateCard:
    read = read_rate_file(file)
    warn(read.warnings)
    return read.card


class _Terminal:
    """The channel of a job that runs in this process."""

    def __init__(self, status: StatusLine) -> None:
        self._status = status

    def report(self, news: object, /) -> None:
        if isinstance(news, Step):
            self._status.show(_("{step}: {share:.0%}", step=news.words, share=news.share))
        elif isinstance(news, Progress):
            self._status.show(_closing_in(news))

    def stop_requested(self) -> bool:
        return False


def _closing_in(progress: Progress) -> str:
    so_far = {"seconds": progress.seconds, "total": dollars(progress.total)}
    if progress.lower_bound is None:
        return _("{seconds:.0f} s: {total} so far", **so_far)
    return _(
        "{seconds:.0f} s: {total} so far, and no plan is under {floor}", floor=dollars(progress.lower_bound), **so_far
    )
