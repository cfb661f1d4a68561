"""Why a car waits, and what a proof covers when some do."""

from elv_core.language import Text, _, joined
from elv_core.model.problem import Problem
from elv_core.model.units import dollars

FORECAST_CAVEAT = _("Which cars wait rests on a forecast of the coming days, and is not proven to be the best choice.")
_WORTH_TELLING = 1.0  # dollars


def until_when(problem: Problem, car: int) -> Text:
    return _("Waits, until {date:EEEE d MMMM} at the latest", date=problem.choices.waiting[car].last_day)


def why_it_waits(problem: Problem, car: int) -> Text:
    wait, date = problem.choices.waiting[car], problem.date
    if wait.gone_to:
        return _("It is now on the list of {date:EEEE d MMMM}.", date=wait.gone_to)
    if date and not problem.settings.is_working_day(date):
        return _("This is a day off.")
    if date and date.weekday() in problem.cars[car].closed_weekdays:
        return _("Its dealer is closed on this day.")
    today, later = wait.cost_today, wait.cost_later
    sentences = [_("You let it wait.")] if wait.by_dispatcher else []
    if today is None:
        sentences.append(_("Today’s trips have no room for it, and no broker can take it."))
    else:
        sentences.append(_("Today it would add {amount}.", amount=dollars(today, cents=False)))
    if later is None:
        if not wait.by_dispatcher:
            sentences.append(_("The coming days may have no room for it."))
    elif today is not None and abs(today - later) < _WORTH_TELLING:
        sentences.append(_("Later it should cost no more, and a cheaper trip may turn up."))
    else:
        sentences.append(_("Later it should add about {amount}.", amount=dollars(later, cents=False)))
    return joined(sentences, by="spaces")
