"""Plan against fact as words, tables and a workbook."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from elv_core.exports.study.table import Column, Table, Unit, Value
from elv_core.exports.study.workbook import table_sheet
from elv_core.exports.xlsx import Sheet, workbook
from elv_core.language import _, joined, ngettext
from elv_core.model.units import clock, dollars, duration, percent
from elv_core.office.history.plan_against_fact import Carrier, Tally, minutes_late, tallies_of
from elv_core.office.history.sent_days import SentDay, carrier_label, status_label
from elv_core.office.tracking.outcome import Outcome


@dataclass(frozen=True)
class Review:
    conclusion: str
    tables: list[Table]
    notes: Sequence[str]


def review_of(days: Iterable[SentDay]) -> Review:
    by_carrier: dict[Carrier, list[Tally]] = defaultdict(list)
    by_day, dates, yards, synthetic = [], [], [], False
    for day in days:
        tallies = tallies_of(day)
        dates.append(day.date.isoformat())
        yards.append(day.yard or None)
        synthetic |= day.synthetic
        by_day.append(Tally.summed(tallies.values()))
        for carrier, tally in tallies.items():
            by_carrier[carrier].append(tally)
    carriers = sorted(by_carrier, key=lambda truck: (truck is None, len(truck or ""), truck))
    by_truck = [Tally.summed(by_carrier[carrier]) for carrier in carriers]
    tables = [
        _table(_("By day"), by_day, Column(_("Date"), dates), Column(_("Yard"), yards)),
        _table(
            _("By truck"), by_truck, Column(_("Truck"), [truck or _("Brokers") for truck in carriers]), whole_days=False
        ),
    ]
    notes = [
        _("Planned is the version sent that each day began with."),
        _("Paid is brokers’ agreed prices and the trips reported, at the plan’s distances and rates."),
        _("On time counts the cars that our trucks collected at a reported time. Overtime needs the last return."),
    ]
    words = joined(_sentences(Tally.summed(by_day)), by="spaces")
    return Review(_("Synthetic: {conclusion}", conclusion=words) if synthetic else words, tables, notes)


def review_workbook(review: Review) -> bytes:
    words = [[review.conclusion], *([note] for note in review.notes)]
    return workbook(
        [Sheet(_("Summary"), [_("Plan against fact")], words, filtered=False), *map(table_sheet, review.tables)]
    )


def _sentences(tally: Tally) -> Iterator[str]:
    paid, planned = dollars(tally.reported_cash, cents=False), dollars(tally.planned_cash, cents=False)
    if tally.collected or tally.failed:
        yield ngettext(
            "{count:,} car was reported collected, for {paid}, against {cars:,} planned for {planned}.",
            "{count:,} cars were reported collected, for {paid}, against {cars:,} planned for {planned}.",
            tally.collected,
            paid=paid,
            cars=tally.planned,
            planned=planned,
        )
    if tally.failed:
        yield ngettext("{count:,} could not be collected.", "{count:,} could not be collected.", tally.failed)
    if tally.unreported:
        yield ngettext(
            "Nobody reported on {count:,} car, planned at {amount}.",
            "Nobody reported on {count:,} cars, planned at {amount}.",
            tally.unreported,
            amount=dollars(tally.unreported_cash, cents=False),
        )
    if tally.on_time_share is not None:
        yield _("Our trucks were on time at {share} of their timed stops.", share=percent(tally.on_time_share))
    if tally.overtime_minutes:
        yield _("Reported overtime comes to {time}.", time=duration(tally.overtime_minutes))


def _table(title: str, tallies: Sequence[Tally], *names: Column, whole_days: bool = True) -> Table:
    def column(heading: str, read: Callable[[Tally], Value], unit: Unit = Unit.WHOLE) -> Column:
        return Column(heading, [read(tally) for tally in tallies], unit)

    def known(figure: float | None, reported: object, expected: object) -> Value:
        return figure if reported else _("not reported") if expected else None

    paid = [known(t.reported_cash, t.reported_cash or not t.unreported, t.unreported) for t in tallies]
    columns = [
        *names,
        column(_("Cars planned"), lambda t: t.planned),
        column(_("Collected"), lambda t: known(t.collected, t.collected or t.failed or not t.unreported, True)),
        column(_("Failed"), lambda t: t.failed or None),
        column(_("Cancelled"), lambda t: (whole_days and t.cancelled) or None),
        column(_("Nobody sent"), lambda t: (whole_days and t.uncollected) or None),
        column(_("Cars not reported"), lambda t: t.unreported or None),
        column(_("On time"), lambda t: known(t.on_time_share, t.timed, t.shifts_ended + t.shifts_open), Unit.SHARE),
        column(_("Overtime (min)"), lambda t: known(t.overtime_minutes, t.shifts_ended, t.shifts_open)),
        column(_("Returns not reported"), lambda t: t.shifts_open or None),
        column(_("Planned to pay"), lambda t: t.planned_cash, Unit.DOLLARS),
        Column(_("Paid"), paid, Unit.DOLLARS, [tally.cash_difference for tally in tallies]),
        column(_("Cost not reported"), lambda t: t.unreported_cash or None, Unit.DOLLARS),
    ]
    return Table(title, columns, changes_mean=_("A figure with + or − is the difference from the plan."))


def cars_table(outcome: Outcome) -> Table:
    """One day, a row a car."""
    cars = outcome.cars

    def times(heading: str, minutes: Sequence[int | None]) -> Column:
        return Column(heading, [None if minute is None else clock(minute) for minute in minutes])

    marks = [
        [mark for mark in (car.car.reference, car.car.vehicle, car.car.plate, car.car.vin) if mark] for car in cars
    ]
    columns = [
        Column(_("Dealer"), [car.car.dealer for car in cars]),
        Column(_("Car"), [" · ".join(each) or None for each in marks]),
        Column(_("Given to"), [carrier_label(car) for car in cars]),
        Column(_("What became of it"), [status_label(car) for car in cars]),
        times(_("Planned for"), [car.assignment.start for car in cars]),
        times(_("Arrived"), [car.arrived for car in cars]),
        times(_("Loaded"), [car.loaded for car in cars]),
        Column(_("Late (min)"), [minutes_late(car, outcome) or None for car in cars], Unit.WHOLE),
        Column(_("Notes"), [" · ".join(car.notes) or None for car in cars]),
    ]
    return Table(_("Cars"), columns)
