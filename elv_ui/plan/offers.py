"""What a draft offers: a cheaper plan, sizes to give, and calls worth making."""

from collections.abc import Iterator
from contextlib import suppress

from elv_core.calls.more_days import WaitCall
from elv_core.calls.suggestions import Call
from elv_core.dispatch.differences import cheapest_beside
from elv_core.errors import ElvError, InputError
from elv_core.intake.writing import closed_text
from elv_core.language import _, joined, ngettext
from elv_core.model.cars import Size
from elv_core.model.units import clock, hh_mm
from elv_core.office import Day
from elv_core.office.book.sizes import answer_size, sizes_to_ask
from elv_core.office.days.quoting import find_calls, find_calls_to_wait, price_the_guesses
from elv_core.planning import plan_warnings
from elv_ui.day import background
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, call, row, verb
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json
from elv_ui.shell.session import office

_MOST_CARS_FOR_CALLS = 150  # past this, a few seconds' luck with the plan outweighs any one window


def offers(day: Day) -> Iterator[Json]:
    assert day.current
    plan = day.current.plan
    if cheapest := day.current.cheapest:
        yield row(cheapest_beside(plan, cheapest), action(_("Use it"), do.take_cheapest), looks="offer")
    if warnings := plan_warnings(plan):
        many = ngettext("{count} thing to check in this plan.", "{count} things to check in this plan.", len(warnings))
        yield row(warnings[0] if len(warnings) == 1 else many, {"label": _("Details"), "opens": "money"})
    if day.sent:
        return
    if count := sum(len(guess.cars) for guess in sizes_to_ask(day)):
        words = ngettext(
            "{count} car is only assumed to be large.", "{count} cars are only assumed to be large.", count
        )
        yield row(words, {"label": _("Give the sizes"), "opens": "sizes"}, looks="offer")
    if len(plan.problem.cars) <= _MOST_CARS_FOR_CALLS:
        background.ask(day.key, "calls", day.current.serial, find_calls, plan, urgent=False)
        if not background.asked(day.key, "calls to wait", day.current.serial):
            task = (plan, day.key, office().ahead(day.key))
            background.ask(day.key, "calls to wait", day.current.serial, find_calls_to_wait, *task, urgent=False)
    if calls := _calls_found(day):
        more = len(calls) > 1 and {"label": _("{count} more", count=len(calls) - 1), "opens": "calls"}
        yield _call_row(day, calls[0], more)


def _calls_found(day: Day) -> list[Call | WaitCall]:
    found = []
    for topic in ("calls", "calls to wait"):
        if (search := background.asked(day.key, topic, day.current and day.current.serial)) and search.done:
            with suppress(ElvError):  # the plan stands without them
                found += search.result()
    return sorted(found, key=lambda one: -one.saving)


def _call_row(day: Day, found: Call | WaitCall, *more: object) -> Json:
    assert day.current
    if isinstance(found, Call):
        agreed = action(_("They agree"), window_agreed, number=found.car)
    else:
        agreed = action(
            _("They agree"), do.let_wait, car=day.current.car_ids[found.car], until=str(found.asked.last_date)
        )
    return row(found.words, call(found.asked.phone, found.asked.phone), agreed, *more, looks="offer")


def calls_card(day: Day, _rest: str) -> Json:
    lines = [_("Each saving is on the total, with that one change alone. They do not add up.")]
    return {
        "title": _("Calls worth making"),
        "lines": lines,
        "rows": [_call_row(day, one) for one in _calls_found(day)],
    }


@verb
def window_agreed(day: Day, number: int) -> None:
    found = next((one for one in _calls_found(day) if one.car == number and isinstance(one, Call)), None)
    if not isinstance(found, Call) or day.current is None or office().day(day.key).last_change != day.last_change:
        raise InputError(PLAN_HAS_CHANGED)
    asked, booking = found.asked, day.book[day.current.car_ids[number]].booking
    cells = {"opens": hh_mm(asked.opens), "closes": hh_mm(asked.closes), "closed": closed_text(asked.closed)}
    office().edit(booking.id, cells, revision=booking.revision)
    times = {"opens": clock(asked.opens), "closes": clock(asked.closes)}
    do.arrange(
        day, lambda board: found.plan, _("{dealer} agreed to {opens}–{closes}", dealer=asked.dealer_label, **times)
    )


def sizes_card(day: Day, _rest: str) -> Json:
    rows = [
        row(
            joined([guess.vehicle or day.book[guess.cars[0]].booking.label, f"×{len(guess.cars)}"], by="spaces"),
            *(action(size.label, give_size, car=guess.cars[0], size=size.value, stays=True) for size in Size),
        )
        for guess in sizes_to_ask(day)
    ]
    lines = [
        _("Neither the list nor the vehicle’s name says how large these are.") if rows else _("Every size is known.")
    ]
    if rows and day.current:
        job = background.ask(day.key, "sizes", day.current.serial, price_the_guesses, day.current.plan)
        cost = job.future.result() if job.done and not job.future.cancelled() and not job.future.exception() else None
        rows.append(row(cost.words if cost else "" if job.done else _("Working out what that costs…"), looks="part"))
    return {"title": _("Sizes"), "lines": lines, "rows": rows}


@verb
def give_size(day: Day, car: int, size: str) -> None:
    for guess in sizes_to_ask(day):
        if car in guess.cars:
            answer_size(office(), guess, Size(size))
