"""A study's answer in one sentence. It claims no more than the plans' bounds allow."""

from collections.abc import Sequence

from elv_core.model.units import HALF_CENT, counted, dollar_rate, dollars, percent
from elv_core.studies.findings import replay
from elv_core.studies.findings.comparison import Difference, Row, Verdict, against_base, difference, rows_of
from elv_core.studies.scenarios.fleet_mixes import best_fleet, close_rivals, mix_of
from elv_core.studies.scenarios.scenario import mix_words
from elv_core.studies.study import Study


def conclusion(study: Study) -> str:
    rows, brief = rows_of(study), study.brief
    if not rows:
        return "There are no results yet." if study.state == "running" else "The study has no results."
    if rows[0].number != 0:
        return "The base is still being planned." if study.state == "running" else "The base has no plan to compare."
    if brief.kind == "replay":
        words = _replay(study)
    elif len(rows) == 1:
        words = f"the base costs {_money(rows[0].figures.total)} {_span(rows[0])}, with nothing to set against it"
    elif brief.kind == "fleet":
        words = _fleet(study, rows)
    elif brief.swept == "idle_penalty":
        words = _filling_the_trucks(rows)
    else:
        words = _scenarios(rows)
    return f"{words[0].upper()}{words[1:]}." if study.state == "finished" else f"So far, {words}."


def _scenarios(rows: Sequence[Row]) -> str:
    differences = against_base(rows)
    by_total = sorted(rows[1:], key=lambda row: row.figures.total)
    cheaper = [row for row in by_total if differences[row.number].verdict is Verdict.CHEAPER]
    dearer = [row for row in reversed(by_total) if differences[row.number].verdict is Verdict.DEARER]
    claims = [_leader(side, verb, rows[0]) for side, verb in ((cheaper, "saves"), (dearer, "adds")) if side]
    base = f"the base total of {_money(rows[0].figures.total)} {_span(rows[0])}"
    if claims:
        return f"against {base}, {', and '.join(claims)}"
    verdicts = {change.verdict for change in differences.values()}
    if Verdict.TOO_CLOSE in verdicts:
        return f"no change makes a proven difference to {base}: it is too close to call"
    if Verdict.SAME in verdicts:
        return f"no comparable change moves {base}"
    return f"no change can be set against {base}, as each has another penalty or leaves other cars uncollected"


def _leader(rows: Sequence[Row], verb: str, base: Row) -> str:
    first, amount = rows[0], _amount(difference(rows[0], base))
    if len(rows) == 1:
        return f"“{first.scenario.name}” {verb} {amount}"
    rival = next((row for row in rows[1:] if difference(row, first).verdict in (Verdict.TOO_CLOSE, Verdict.SAME)), None)
    if rival:
        return f"“{first.scenario.name}” {verb} {amount}, about as much as “{rival.scenario.name}”"
    return f"“{first.scenario.name}” {verb} the most, {amount}"


def _fleet(study: Study, rows: Sequence[Row]) -> str:
    best, base = best_fleet(rows), rows[0]
    change = difference(best, base)

    def mix(row: Row) -> str:
        words = mix_words(*mix_of(row.scenario, study.brief.settings))
        return words if row.figures.trips_by_truck else "no trucks of our own"

    rivals = close_rivals(best, rows)
    others = f" and {counted(len(rivals) - 1, 'other fleet')}" if len(rivals) > 1 else ""
    doubt = f", though it is too close to call against {mix(rivals[0])}{others}" if rivals else ""
    if best is base:
        return (
            f"today’s fleet, {mix(base)}, is the best mix tried, at {_money(base.figures.total)} {_span(base)}{doubt}"
        )
    lead = f"the best mix tried is {mix(best)}"
    if change.verdict is Verdict.CHEAPER:
        parts = f"{_more(change.cash or 0)} in cash, {_more(change.idle_cost or 0)} in idle cost"
        return f"{lead}: it saves {_amount(change)} {_span(base)} on today’s fleet ({parts}){doubt}"
    if change.verdict is Verdict.TOO_CLOSE:
        return f"{lead}, but its saving on today’s fleet is too close to call"
    if change.verdict is Verdict.SAME:
        return f"{lead}: it costs the same as today’s fleet, with fewer trucks{doubt}"
    left = f"{counted(best.figures.uncollected, 'car')} uncollected and today’s fleet {base.figures.uncollected}"
    return f"{lead}: it leaves {left}, so their costs cannot be compared{doubt}"


def _filling_the_trucks(rows: Sequence[Row]) -> str:
    """From the lowest penalty to today's, or to the highest where today's is the lowest."""
    base, by_penalty = rows[0], sorted(rows, key=lambda row: row.penalty)
    low = by_penalty[0]
    high = by_penalty[-1] if low is base else base
    step = f"raising the idle penalty from {dollar_rate(low.penalty)} to {dollar_rate(high.penalty)} a minute"
    cash, cars = difference(high, low).cash, high.figures.own_cars - low.figures.own_cars
    if cash is None:
        return f"{step} changes how many cars are left uncollected, so the costs cannot be compared"
    before, after = percent(low.figures.fleet_share), percent(high.figures.fleet_share)
    share = f"takes the fleet’s share from {before} to {after}" if cars else f"leaves the fleet’s share at {before}"
    if 0 < abs(cash) <= low.figures.gap + high.figures.gap:
        return f"{step} {share}, and what that costs in cash is too close to call"
    each = f", or {_money(cash / cars)} for each car taken from brokers" if cars > 0 and cash > 0 else ""
    about = "" if low.figures.proven and high.figures.proven else "about "
    return f"{step} {share} and costs {about}{_more(cash)} in cash {_span(base)}{each}"


def _replay(study: Study) -> str:
    days = replay.replayed_days(study)
    planned = rows_of(study)[0].figures
    lead = (
        f"over {counted(len(days), 'day')}, the plans put {percent(planned.fleet_share)} of "
        f"{counted(planned.cars, 'car')} on our own trucks for {_money(planned.cash)} in cash"
    )

    def on(match: replay.Match) -> str:
        return f" on the {counted(match.days, 'day')} that can be compared" if match.days < len(days) else ""

    if actual := replay.against_actual(days):
        return f"{lead}: {_more(actual.planned.cash - actual.cash)} than was really spent{on(actual)}"
    if brokers := replay.against_brokers(days):
        cash, total = brokers.planned.cash - brokers.cash, brokers.planned.total - (brokers.total or 0)
        idle = f", and {_more(total)} once idle trucks are counted" if study.brief.penalty(0) else ""
        return f"{lead}: {_more(cash)} than sending every car to brokers{on(brokers)}{idle}"
    return lead


def _amount(change: Difference) -> str:
    """The size of a proven difference, as a range where the gaps leave it open."""
    low, high = sorted((abs(change.least or 0), abs(change.most or 0)))
    return _money(low) if _money(low) == _money(high) else f"{_money(low)} to {_money(high)}"


def _more(amount: float) -> str:
    return "no more" if abs(amount) < HALF_CENT else f"{_money(abs(amount))} {'more' if amount > 0 else 'less'}"


def _money(amount: float) -> str:
    return dollars(amount, cents=HALF_CENT <= amount < 10)


def _span(row: Row) -> str:
    return "a day" if len(row.days) == 1 else f"over {counted(len(row.days), 'day')}"
