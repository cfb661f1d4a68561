"""`elv suggest`."""

import json
from typing import Annotated

from typer import Option

from elv_core.calls.more_days import WaitCall, calls_to_wait
from elv_core.calls.suggestions import NO_CALL, SEARCH_SECONDS, Call, calls_worth_making
from elv_core.cli.day import date_of_list, rate_card
from elv_core.cli.options import AsJson, DayFirst, ListFile, RatesFile, SettingsFile, Sheet
from elv_core.cli.terminal import StatusLine, warn
from elv_core.language import _
from elv_core.model.units import hh_mm
from elv_core.planning import build_problem
from elv_core.solvers.contract import Options, Run
from elv_core.storage import Store
from elv_core.storage.dealer_book import read_office_list, read_office_settings
from elv_core.waiting.choosing import plan_with_waiting
from elv_core.waiting.forecast import Ahead

_SHARE_FOR_THE_PLAN, _SHARE_FOR_LATER_DAYS = 0.35, 0.15


def suggest(
    list_file: ListFile,
    settings_file: SettingsFile = None,
    rates_file: RatesFile = None,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help=_("Wall time for planning the day and trying changes to it."))
    ] = SEARCH_SECONDS + 2,
    as_json: AsJson = False,
    sheet: Sheet = None,
    day_first: DayFirst = None,
) -> None:
    options = Options(time_limit=_SHARE_FOR_THE_PLAN * time_limit)
    settings = read_office_settings(Store(), settings_file)
    listed = read_office_list(Store(), list_file, settings, sheet=sheet, day_first=day_first)
    problem = build_problem(listed.cars, settings, rate_card(rates_file) if rates_file else None)
    warn([*listed.warnings, *problem.warnings])
    with StatusLine() as status:
        status.show(_("Looking for calls worth making"))
        date = date_of_list(listed.cars, settings)
        plan = plan_with_waiting(problem, date, options=options)
        run = Run(Options(time_limit=max(options.time_limit, time_limit - plan.solve_seconds)))
        later = calls_to_wait(plan, date, Ahead(), Run(Options(time_limit=_SHARE_FOR_LATER_DAYS * time_limit)))
        calls = calls_worth_making(plan, run)
    if as_json:
        data = {"suggestions": list(map(_as_data, calls)), "later_days": list(map(_wait_as_data, later))}
        print(json.dumps(data, indent=2, ensure_ascii=False))
    else:
        every: list[Call | WaitCall] = [*calls, *later]
        print("\n".join(f"{call.words}  {call.asked.phone}".rstrip() for call in every) or NO_CALL)


def _wait_as_data(call: WaitCall) -> dict[str, object]:
    asked = call.asked
    wanted = {"last_date": str(asked.last_date), "expected_saving": call.saving}
    return {"car": call.car + 1, "dealer": asked.dealer, **wanted, "phone": asked.phone}


def _as_data(call: Call) -> dict[str, object]:
    asked = call.asked
    window = {"opens": hh_mm(asked.opens), "closes": hh_mm(asked.closes)}
    return {"car": call.car + 1, "dealer": asked.dealer, **window, "saving": call.saving, "phone": asked.phone}
