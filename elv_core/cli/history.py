"""`elv history` and `elv statement`: what became of the days that were sent."""

import datetime
from typing import Annotated

from typer import Option

from elv_core.cli.options import OutFolder
from elv_core.cli.terminal import tell
from elv_core.errors import InputError
from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.office import Office
from elv_core.office.history.history_csv import history_csv
from elv_core.office.history.sent_days import History
from elv_core.office.history.statement_files import file_names, lines_table, statement_workbook, summary_table
from elv_core.office.history.statements import Statement, last_day_of, read_month, statements_of
from elv_core.storage import Store


def history(
    first: Annotated[str, Option("--from", metavar="DATE", help=_("The first day, as 2026-11-01."))],
    last: Annotated[str, Option("--to", metavar="DATE", help=_("The last day, which is included."))],
) -> None:
    period = _date(first), _date(last)
    if period[0] > period[1]:
        raise InputError(_("The date of --from is after that of --to."))
    print(history_csv(Office().days_between(*period)), end="")


def statement(
    month: Annotated[str, Option("--month", metavar="YYYY-MM", help=_("The month in which the cars were due."))],
    broker: Annotated[str | None, Option(metavar="NAME", help=_("One broker. By default, each of them."))] = None,
    out: OutFolder = None,
) -> None:
    first, rates = read_month(month), Store().load_rates().value
    statements = statements_of(History(Office()).sent_between(first, last_day_of(first)), first)
    chosen = statements if broker is None else _of_broker(broker, statements, rates)
    if not chosen:
        tell(_("There is no car to put on a statement for {month:MMMM y}.", month=first))
        return
    print("\n\n".join(table.as_text() for table in (summary_table(chosen), *map(lines_table, chosen))))
    if out:
        out.mkdir(parents=True, exist_ok=True)
        for name, each in zip(file_names(statements), statements, strict=True):
            if each in chosen:
                (out / name).write_bytes(statement_workbook(each, rates))
        tell(_("Each statement is a workbook in {folder}.", folder=out))


def _of_broker(name: str, statements: list[Statement], rates: RateCard) -> list[Statement]:
    known = tuple(dict.fromkeys([*(each.broker for each in statements if each.broker), *rates.brokers]))
    if known and folded(name) not in map(folded, known):
        raise InputError(_('No broker is named "{name}". Choose {brokers:or}.', name=name, brokers=known))
    return [each for each in statements if each.broker and folded(each.broker) == folded(name)]


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text.strip())
    except ValueError as error:
        raise InputError(_('Write the date as in "2026-11-01", not "{text}".', text=text)) from error
