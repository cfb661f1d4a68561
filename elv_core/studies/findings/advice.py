"""Which fleet to have, and what a manager should know before acting on it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from elv_core.language import _, joined, ngettext
from elv_core.model.units import dollars
from elv_core.studies.findings.comparison import Row, Verdict, difference, rows_of
from elv_core.studies.scenarios.fleets import Moves
from elv_core.studies.study import Study

ENOUGH_DAYS = 5  # to speak of a year
_WEEKS, _USUAL_WEEK = 52, 5


@dataclass(frozen=True)
class Year:
    """The saving over a year of days like those studied, and like the worst or the best of them."""

    working_days: int
    saving: float
    least: float
    most: float


@dataclass(frozen=True)
class Advice:
    best: Row
    today: Row
    ranked: Sequence[Row]  # the fleets tried, the best first
    moves: Moves
    proven: bool  # that no fleet considered does better, with any plans
    most_brokered: int | None
    year: Year | None
    one_larger: Row | None
    without_buying: Row | None
    truck_pays_under: float | None  # dollars a day: for each truck that is added, or else for one truck more
    turns: Mapping[Row, int | None]  # as `Search.turns`


def busiest_for_brokers(row: Row) -> int:
    return max(day.brokered for day in row.days)


def advice_of(study: Study) -> Advice | None:
    """None until today's fleet has been planned."""
    brief, search = study.brief, study.search
    rows = {row.number: row for row in rows_of(study)} if brief.kind == "fleet" else {}
    if 0 not in rows:
        return None
    most = brief.fleets.most_brokered if brief.fleets else None

    def rank(row: Row) -> tuple[int, float, int]:
        return sum(day.missed(most) for day in row.days), round(row.figures.total, 2), len(row.figures.trips_by_truck)

    def row_of(number: int | None) -> Row | None:
        return None if number is None else rows.get(number)

    def pays_under(smaller: Row, larger: Row) -> float | None:
        """What the trucks that `larger` adds are counted at, and what they save or lose on top of that."""
        owned = {truck.name for truck in brief.settings.working_trucks}
        minutes = [sum(truck.shift_minutes for truck in brief.trucks(row.number)) for row in (smaller, larger)]
        added = [truck.shift_minutes for truck in brief.trucks(larger.number) if truck.name not in owned]
        added = added if larger is best else [minutes[1] - minutes[0]]
        if rank(smaller)[0] != rank(larger)[0] or not added:
            return None
        saving = (smaller.figures.total - larger.figures.total) / len(larger.days)
        return max(0.0, larger.penalty * sum(added) + saving) / len(added)

    ranked = sorted(rows.values(), key=rank)
    best = ranked[0]
    larger, unbought = (row_of(search.one_larger), row_of(search.without_buying)) if search else (None, None)
    return Advice(
        best=best,
        today=rows[0],
        ranked=ranked,
        moves=Moves.to(brief.trucks(best.number), brief.settings),
        proven=bool(search and search.done and not search.rivals) and all(day.keeps(best.rules) for day in best.days),
        most_brokered=most,
        year=_year(study, best, rows[0]),
        one_larger=larger,
        without_buying=unbought,
        truck_pays_under=pays_under(unbought, best) if unbought else pays_under(best, larger) if larger else None,
        turns={rows[number]: percent for number, percent in search.turns.items() if number in rows} if search else {},
    )


def thin_evidence(days: int) -> Iterator[str]:
    if days < ENOUGH_DAYS:
        yield ngettext(
            "{count} day is thin evidence: check this on a month of saved days before you buy or sell.",
            "{count} days are thin evidence: check this on a month of saved days before you buy or sell.",
            days,
        )


def before_acting(study: Study) -> list[tuple[str, str]]:
    """A heading and its sentences, for each thing to weigh."""
    advice = advice_of(study)
    if advice is None or study.state == "running":
        return []
    points = (
        (_("In a year"), _in_a_year(advice)),
        (_("Brokers"), _brokers(advice)),
        (_("Their prices"), _prices(advice)),
        (_("Another truck"), _another_truck(study, advice)),
        (_("How sure"), _how_sure(study, advice)),
    )
    return [(heading, joined(said, by="spaces")) for heading, sentences in points if (said := list(sentences))]


def _working_days(study: Study) -> int:
    """The weekdays that have cars, and at least the office's week."""
    closed = {day for day in study.brief.settings.days_off if isinstance(day, str)}
    seen = {day.date.weekday() for day in study.days if day.date}
    return _WEEKS * max(7 - len(closed) if closed else _USUAL_WEEK, len(seen))


def _year(study: Study, best: Row, today: Row) -> Year | None:
    if len(best.days) < ENOUGH_DAYS or difference(best, today).verdict is not Verdict.CHEAPER:
        return None
    days = _working_days(study)
    savings = [days * (before.total - after.total) for before, after in zip(today.days, best.days, strict=True)]
    return Year(days, fmean(savings), min(savings), max(savings))


def _about(amount: float) -> str:
    return dollars(round(amount, -2 if abs(amount) >= 1000 else 0), cents=False)


def _in_a_year(advice: Advice) -> Iterator[str]:
    if year := advice.year:
        yield _(
            "About {saving} saved over {days} working days: {least} if all were like the worst of these days, and "
            "{most} if like the best.",
            saving=_about(year.saving),
            days=year.working_days,
            least=_about(year.least),
            most=_about(year.most),
        )


def _brokers(advice: Advice) -> Iterator[str]:
    cars, today, most = busiest_for_brokers(advice.best), busiest_for_brokers(advice.today), advice.most_brokered
    if advice.best is advice.today:
        yield ngettext("They take {count} car on the busiest day.", "They take {count} cars on the busiest day.", cars)
    else:
        yield ngettext(
            "They would take {count} car on the busiest day, against {today} with today’s fleet.",
            "They would take {count} cars on the busiest day, against {today} with today’s fleet.",
            cars,
            today=today,
        )
    if most is None and cars > today:
        yield _("Ask whether they can. If not, give their limit and search again.")
    elif most is not None and cars > most:
        yield _("That is more than the {most} that they can take: no fleet tried does better.", most=most)
    elif most is not None:
        yield _("Their limit is {most}.", most=most)


def _prices(advice: Advice) -> Iterator[str]:
    for rival, percent in advice.turns.items():
        smaller = len(rival.figures.trips_by_truck) < len(advice.best.figures.trips_by_truck)
        if rival is not advice.today and percent is None:
            yield _("No rise that was tried makes one truck more pay.")
        elif rival is not advice.today:
            yield _("The advice turns if they rise by about {percent}%: one truck more then pays.", percent=percent)
        elif percent is None and smaller:
            yield _("No fall in them makes today’s fleet as cheap.")
        elif percent is None:
            yield _("No rise that was tried makes today’s fleet as cheap.")
        elif smaller:
            yield _("Today’s fleet is as cheap once they fall by about {percent}%.", percent=-percent)
        else:
            yield _("Today’s fleet is as cheap once they rise by about {percent}%.", percent=percent)


def _another_truck(study: Study, advice: Advice) -> Iterator[str]:
    if advice.truck_pays_under is None:
        return
    cost = dollars(advice.truck_pays_under, cents=False)
    if len(advice.best.days) >= ENOUGH_DAYS:
        cost = _("{day} a day, or {year} a year", day=cost, year=_about(advice.truck_pays_under * _working_days(study)))
    else:
        cost = _("{cost} a day", cost=cost)
    if advice.without_buying:
        yield _("Each truck that is added pays as long as it and its driver cost under {cost}.", cost=cost)
        if advice.without_buying is not advice.today:
            yield _("The best tried without buying is “{fleet}”.", fleet=advice.without_buying.label)
    else:
        yield _("One truck more would pay only if it and its driver cost under {cost}.", cost=cost)


def _how_sure(study: Study, advice: Advice) -> Iterator[str]:
    search = study.search
    if search and advice.proven:
        yield _("It is proven the best of all {fleets:,} fleets, on these cars at these prices.", fleets=search.fleets)
    else:
        yield ngettext(
            "It is only the best of {count} fleet tried.",
            "It is only the best of {count} fleets tried.",
            len(advice.ranked),
        )
    if search and search.done and search.rivals:
        if search.could_save is None:
            yield _("Another of the {fleets:,} might get more cars collected.", fleets=search.fleets)
        else:
            yield ngettext(
                "Of {fleets:,} fleets, {count:,} might still beat it, by {amount} at most.",
                "Of {fleets:,} fleets, {count:,} might still beat it, by {amount} at most.",
                search.rivals,
                fleets=search.fleets,
                amount=dollars(search.could_save, cents=search.could_save < 10),
            )
        if advice.best.rules.holds:
            yield _("That figure counts plans that do not hold.")
        else:
            yield _("A longer time limit may settle it.")
    if search and not search.whole:
        yield _("There were too many fleets to count, so those furthest from today’s were left out.")
