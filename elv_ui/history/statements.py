"""What each broker is owed for a month."""

import datetime
from functools import partial

import streamlit as st

from elv_core.exports.xlsx import MIME
from elv_core.language import _, in_this_language
from elv_core.model.units import dollars
from elv_core.office.history.sent_days import History
from elv_core.office.history.statement_files import file_names, lines_table, statement_workbook, summary_table
from elv_core.office.history.statements import last_day_of, statements_of
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk
from elv_ui.studies.html_parts import show_conclusion, show_table


def statements(history: History) -> None:
    month = _ask_month(history)
    with st.spinner(_("Reading the days")):
        found = statements_of(history.sent_between(month, last_day_of(month)), month)
    if not found:
        st.info(_("No car was sent to a broker that month. To see this page filled, show the synthetic week."))
        return
    owed, unreported = (sum(each.amount(status) for each in found) for status in ("collected", "planned"))
    words = _("We owe brokers {owed} for the cars reported collected.", owed=dollars(owed))
    if unreported:
        words = _("{owed} Nobody reported on cars worth another {amount}.", owed=words, amount=dollars(unreported))
    show_conclusion(words)
    show_table(summary_table(found))
    st.caption(_("Each workbook has room for the amounts billed, and works out the differences."))
    for statement, name in zip(found, file_names(found), strict=True):
        cars, download = st.columns([2, 1])
        with cars.expander(plain(statement.label)):
            show_table(lines_table(statement))
        download.download_button(
            plain(_("Statement for {broker}", broker=statement.label) if statement.broker else _("Statement")),
            in_this_language(partial(statement_workbook, statement, desk().rates)),
            name,
            MIME,
            key=name,
            on_click="ignore",
            icon=":material/download:",
            width="stretch",
        )


def _ask_month(history: History) -> datetime.date:
    office, today = history.office, history.office.today()
    ends = [*office.find(limit=1), *office.find(limit=1, offset=max(0, office.count() - 1))]
    newest, oldest = (12 * date.year + date.month - 1 for date in [day.key.date for day in ends] or [today, today])
    months = [datetime.date(number // 12, number % 12 + 1, 1) for number in range(newest, oldest - 1, -1)]
    labels = {month: _("{month:MMMM y}", month=month) for month in months}
    usual = months.index((history.latest_date() or today).replace(day=1))
    return st.selectbox(_("Month"), months, usual, labels.__getitem__, key=f"month.{history.synthetic}", width=240)
