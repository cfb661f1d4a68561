"""A study's answer in a few sentences, led by what is paid. It claims no more than the plans' bounds allow."""

from collections.abc import Iterator, Sequence

from elv_core.language import _, joined, ngettext
from elv_core.model.units import HALF_CENT, dollars, percent
from elv_core.studies.findings import replay
from elv_core.studies.findings.advice import Advice, advice_of, thin_evidence
from elv_core.studies.findings.comparison import Difference, Row, Verdict, against_base, difference, rows_of
from elv_core.studies.findings.safe_margin import SAFE_DAYS_IN_100, days_in_100, smallest_safe_margin
from elv_core.studies.scenarios.in_words import moves_in_words, truck_day_cost
from elv_core.studies.study import Study


def conclusion(study: Study) -> str:
    rows = rows_of(study)
    if not rows or rows[0].number != 0:
        if study.state == "running":
            return _("The first plans are being made.")
        return _("There is no plan as things are today, so nothing can be compared.")
    words = joined(_sentences(study, rows), by="spaces")
    return words if study.state == "finished" else _("So far: {conclusion}", conclusion=words)


def _sentences(study: Study, rows: Sequence[Row]) -> Iterator[str]:
    brief, base = study.brief, rows[0]
    if brief.kind == "replay":
        yield from _replay(study, base)
        return
    if brief.kind == "methods":
        yield from _methods(rows)
        return
    if brief.kind == "fleet" or any(row.scenario.names_its_trucks for row in rows):
        yield from thin_evidence(len(base.days))
    if advice := advice_of(study):
        yield from _fleet(study, advice)
        return
    if len(base.days) == 1:
        yield _("As things are, we pay {paid} for the day.", paid=_money(base.figures.cash))
    else:
        yield _("As things are, we pay {paid} over {days:,} days.", paid=_money(base.figures.cash), days=len(base.days))
    if len(rows) == 1:
        return
    if brief.swept == "idle_penalty":
        yield from _filling_the_trucks(study, rows)
    elif brief.swept == "margin_minutes":
        yield from _margin(rows)
    else:
        yield from _scenarios(rows)


def _scenarios(rows: Sequence[Row]) -> Iterator[str]:
    changes = against_base(rows)
    by_total = sorted(rows[1:], key=lambda row: row.figures.total)
    cheaper = [row for row in by_total if changes[row.number].verdict is Verdict.CHEAPER]
    dearer = [row for row in reversed(by_total) if changes[row.number].verdict is Verdict.DEARER]
    for side in filter(None, (cheaper, dearer)):
        yield _leader(side, changes[side[0].number])
        yield from _paid_and_idle(changes[side[0].number])
    if cheaper or dearer:
        return
    verdicts = {change.verdict for change in changes.values()}
    if Verdict.TOO_CLOSE in verdicts:
        yield _("No change makes a sure difference: it is too close to call.")
    elif Verdict.SAME in verdicts:
        yield _("No change that can be compared moves the total.")
    else:
        yield _("No total can be compared, as each change prices a truck’s day anew or leaves other cars uncollected.")


def _leader(rows: Sequence[Row], change: Difference) -> str:
    """Of rows that all save, or all add, with the largest difference first."""
    name, amount, saves = rows[0].label, _amount(change), change.verdict is Verdict.CHEAPER
    alike = (Verdict.TOO_CLOSE, Verdict.SAME)
    if rival := next((row.label for row in rows[1:] if difference(row, rows[0]).verdict in alike), None):
        if saves:
            return _(
                "“{name}” saves {amount} in all, about as much as “{rival}”.", name=name, amount=amount, rival=rival
            )
        return _("“{name}” adds {amount} in all, about as much as “{rival}”.", name=name, amount=amount, rival=rival)
    if len(rows) > 1:
        if saves:
            return _("“{name}” saves the most, {amount} in all.", name=name, amount=amount)
        return _("“{name}” adds the most, {amount} in all.", name=name, amount=amount)
    if saves:
        return _("“{name}” saves {amount} in all.", name=name, amount=amount)
    return _("“{name}” adds {amount} in all.", name=name, amount=amount)


def _paid_and_idle(change: Difference) -> Iterator[str]:
    """Where a difference in the total is not simply what we would pay."""
    cash, idle = change.cash or 0, change.idle_cost or 0
    if abs(idle) < HALF_CENT:
        return
    paid, time = _money(abs(cash)), _money(abs(idle))
    if abs(cash) < HALF_CENT and idle < 0:
        yield _("We would pay the same, and lose {idle} less to idle trucks.", idle=time)
    elif abs(cash) < HALF_CENT:
        yield _("We would pay the same, but lose {idle} more to idle trucks.", idle=time)
    elif cash < 0 and idle < 0:
        yield _("We would pay {paid} less, and lose {idle} less to idle trucks.", paid=paid, idle=time)
    elif cash < 0:
        yield _("We would pay {paid} less, but lose {idle} more to idle trucks.", paid=paid, idle=time)
    elif idle < 0:
        yield _("We would pay {paid} more, but lose {idle} less to idle trucks.", paid=paid, idle=time)
    else:
        yield _("We would pay {paid} more, and lose {idle} more to idle trucks.", paid=paid, idle=time)


def _fleet(study: Study, advice: Advice) -> Iterator[str]:
    best, today, moves = advice.best, advice.today, advice.moves
    if study.state != "finished":  # it is no advice yet
        yield _("The best of the fleets tried is “{fleet}”.", fleet=best.label)
        return
    if best is today:
        yield _("Keep today’s fleet.")
        return
    if not (moves.keep or moves.move or moves.add):
        yield _("Sell every truck, and send all cars to brokers.")
    else:
        if moves.keep:
            yield _("Keep {trucks}.", trucks=tuple(truck.name for truck in moves.keep))
        yield from (_("{sentence}.", sentence=step) for step in moves_in_words(moves, study.brief.settings))
    change, days = difference(best, today), len(best.days)
    if change.verdict is Verdict.OTHER_CARS:
        yield _left_behind(best, today)
    elif change.verdict is Verdict.SAME:
        yield _("It costs the same as today’s fleet.")
    elif change.verdict is Verdict.TOO_CLOSE:
        yield _("Against today’s fleet, it is too close to call.")
    else:
        fields = {"amount": _amount(change), "total": _money(today.figures.total)}
        if change.verdict is Verdict.DEARER:
            yield _("That adds {amount} to today’s total of {total}, to send fewer cars to brokers.", **fields)
        elif days == 1:
            yield _("That saves {amount} of the day’s total of {total}.", **fields)
        else:
            yield _("That saves {amount} of a total of {total} over {days:,} days.", days=days, **fields)
        yield from _paid_and_idle(change)


def _methods(rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        fields = {"method": row.label, "total": _money(row.figures.total), "seconds": row.seconds}
        more = row.figures.total - rows[0].figures.total
        if row.figures.uncollected != rows[0].figures.uncollected:
            yield _("{method} leaves another number of cars uncollected, so its cost is not compared.", **fields)
        elif row.figures.proven:
            yield _("{method} reaches {total} in {seconds:.1f} s, and proves it the best possible.", **fields)
        elif more >= HALF_CENT:
            yield _("{method} reaches {total} in {seconds:.1f} s, which is {more} more.", more=_money(more), **fields)
        else:
            yield _("{method} reaches {total} in {seconds:.1f} s.", **fields)


def _left_behind(row: Row, base: Row) -> str:
    return ngettext(
        "It leaves {count} car uncollected, against {today} today, so the costs cannot be compared.",
        "It leaves {count} cars uncollected, against {today} today, so the costs cannot be compared.",
        row.figures.uncollected,
        today=base.figures.uncollected,
    )


def _margin(rows: Sequence[Row]) -> Iterator[str]:
    base, safe = rows[0], smallest_safe_margin(rows)
    yield _(
        "With today’s margin of {minutes} min, no car is late and no driver works overtime on {days} days in 100.",
        minutes=base.margin,
        days=days_in_100(base),
    )
    if safe is None:
        yield _("No margin tried holds on {days} days in 100.", days=SAFE_DAYS_IN_100)
        return
    yield _(
        "The smallest margin tried that holds on {days} days in 100 is {minutes} min.",
        days=SAFE_DAYS_IN_100,
        minutes=safe.margin,
    )
    change = difference(safe, base)
    if change.verdict is Verdict.OTHER_CARS:
        yield _left_behind(safe, base)
    elif change.verdict is Verdict.CHEAPER:
        yield _("It saves {amount} in all.", amount=_amount(change))
    elif change.verdict is Verdict.DEARER:
        yield _("It adds {amount} in all.", amount=_amount(change))
    elif safe is not base:
        yield _("It costs about the same as today’s.")
    if change.verdict in (Verdict.CHEAPER, Verdict.DEARER):
        yield from _paid_and_idle(change)


def _filling_the_trucks(study: Study, rows: Sequence[Row]) -> Iterator[str]:
    """From the lowest penalty to today's, or to the highest where today's is the lowest."""
    by_penalty = sorted(rows, key=lambda row: row.penalty)
    low = by_penalty[0]
    high = by_penalty[-1] if low is rows[0] else rows[0]
    yield _(
        "Counting a truck and driver at {high} a day puts {after} of the cars on our trucks, "
        "against {before} at {low}.",
        high=truck_day_cost(high.penalty, study.brief.settings),
        low=truck_day_cost(low.penalty, study.brief.settings),
        after=percent(high.figures.fleet_share),
        before=percent(low.figures.fleet_share),
    )
    cash, cars = difference(high, low).cash, high.figures.own_cars - low.figures.own_cars
    if cash is None:
        yield _("The two leave different numbers of cars uncollected, so their costs cannot be compared.")
    elif abs(cash) < HALF_CENT:
        yield _("We pay the same either way.")
    elif abs(cash) <= low.figures.gap + high.figures.gap:
        yield _("Which of the two pays less is too close to call.")
    elif cash < 0:
        yield _("We pay about {amount} less for it.", amount=_money(-cash))
    elif cars > 0:
        yield _(
            "We pay about {amount} more for it, or {each} for each car taken from brokers.",
            amount=_money(cash),
            each=_money(cash / cars),
        )
    else:
        yield _("We pay about {amount} more for it.", amount=_money(cash))


def _replay(study: Study, planned: Row) -> Iterator[str]:
    days = replay.replayed_days(study)
    yield ngettext(
        "Over {count:,} day, the plans pay {paid} and put {share} of the cars on our own trucks.",
        "Over {count:,} days, the plans pay {paid} and put {share} of the cars on our own trucks.",
        len(days),
        paid=_money(planned.figures.cash),
        share=percent(planned.figures.fleet_share),
    )
    actual = replay.against_actual(days)
    if (other := actual or replay.against_brokers(days)) is None:
        return
    if other.days < len(days):
        yield ngettext(
            "{count:,} day can be compared, on which they pay {paid}.",
            "{count:,} days can be compared, on which they pay {paid}.",
            other.days,
            paid=_money(other.planned.cash),
        )
    more = other.cash - other.planned.cash
    fields = {"paid": _money(other.cash), "amount": _money(abs(more))}
    if actual and more >= 0:
        yield _("We really paid {paid}, which is {amount} more.", **fields)
    elif actual:
        yield _("We really paid {paid}, which is {amount} less.", **fields)
    elif more >= 0:
        yield _("Brokers alone would charge {paid}, which is {amount} more.", **fields)
    else:
        yield _("Brokers alone would charge {paid}, which is {amount} less.", **fields)
    if other.total is not None and (idle := other.total - other.cash - other.planned.idle_cost) >= HALF_CENT:
        yield _("We would then lose {idle} more to idle trucks.", idle=_money(idle))


def _amount(change: Difference) -> str:
    """The size of a proven difference, as a range where the gaps leave it open."""
    low, high = sorted((abs(change.least or 0), abs(change.most or 0)))
    if high - low < HALF_CENT or _money(low) == _money(high):
        return _money(abs(change.total or 0))
    return _("{low} to {high}", low=_money(low), high=_money(high))


def _money(amount: float) -> str:
    return dollars(amount, cents=HALF_CENT <= amount < 10)
