"""The tables of a replay."""

from collections.abc import Sequence

from elv_core.exports.study.result_tables import gap_column, money_columns, trips_by_truck
from elv_core.exports.study.table import Column, Table, Unit
from elv_core.language import _
from elv_core.model.units import rest_of
from elv_core.studies.findings import replay
from elv_core.studies.findings.replay import ReplayedDay
from elv_core.studies.plan_figures import Figures
from elv_core.studies.study import Study


def replay_tables(study: Study, co2_kg_per_km: float) -> list[Table]:
    days = replay.replayed_days(study)
    return [_totals(days, co2_kg_per_km), _carriers(days), _day_by_day(days)]


def _totals(days: Sequence[ReplayedDay], co2_kg_per_km: float) -> Table:
    planned = Figures.summed([day.planned for day in days])
    ways = ((_("All to brokers"), replay.against_brokers(days)), (_("Really done"), replay.against_actual(days)))
    others = [match for name, match in ways if match]

    def money(heading: str, ours: float, theirs: Sequence[tuple[float | None, float]]) -> Column:
        changes = (None if other is None else other - plan for other, plan in theirs)
        return Column(heading, [ours, *(other for other, plan in theirs)], Unit.DOLLARS, [None, *changes])

    idle = [(None if each.total is None else each.total - each.cash, each.planned.idle_cost) for each in others]
    unknown = [None] * len(others)
    columns = [
        Column(_("How"), [_("As planned"), *(name for name, match in ways if match)]),
        Column(_("Days"), [len(days), *(other.days for other in others)], Unit.WHOLE),
        money(_("Paid"), planned.cash, [(other.cash, other.planned.cash) for other in others]),
        money(_("Idle cost"), rest_of(planned.total, planned.cash), idle),
        money(_("Total"), planned.total, [(other.total, other.planned.total) for other in others]),
        Column(_("Time at work"), [planned.time_use, *unknown], Unit.SHARE),
        Column(_("km"), [planned.km, *unknown], Unit.WHOLE),
        Column(_("CO₂ (kg)"), [planned.km * co2_kg_per_km, *unknown], Unit.WHOLE),
    ]
    changes_mean = _("A figure with + or − is the difference from the plans of the same days.")
    return Table(_("Cost"), columns, changes_mean=changes_mean)


def _carriers(days: Sequence[ReplayedDay]) -> Table:
    actual = replay.actual_carriers(days)
    planned = actual.planned if actual else Figures.summed([day.planned for day in days])
    count = actual.days if actual else len(days)
    ours, theirs = (actual.own_cars, actual.brokered) if actual else ({}, {})
    rows = [
        (_("Our fleet"), planned.own_cars, sum(ours.values())),
        *(
            (_("Ours: {truck}", truck=truck), planned.cars_by_truck.get(truck), ours.get(truck, 0))
            for truck in dict.fromkeys([*planned.cars_by_truck, *ours])
        ),
        (_("Brokers"), planned.brokered, sum(theirs.values())),
        *((_("Broker: {broker}", broker=broker), None, cars) for broker, cars in theirs.items()),
        *([(_("Uncollected"), planned.uncollected, 0)] if planned.uncollected else []),
    ]
    names, as_planned, really = zip(*rows, strict=True)

    def side(cars: Sequence[int | None], headings: Sequence[str]) -> list[Column]:
        scales = ((1, Unit.WHOLE), (max(1, planned.cars), Unit.SHARE), (count, Unit.AVERAGE))
        return [
            Column(heading, [None if number is None else number / whole for number in cars], unit)
            for heading, (whole, unit) in zip(headings, scales, strict=True)
        ]

    columns = [
        Column(_("Who"), names),
        *side(as_planned, (_("Planned: cars"), _("Planned: share"), _("Planned: a day"))),
        *(side(really, (_("Really: cars"), _("Really: share"), _("Really: a day"))) if actual else ()),
    ]
    remark = _("Only days that say who took every car: {known:,} of {all:,}.", known=count, all=len(days))
    return Table(_("Who collects"), columns, remark if count < len(days) else "")


def _day_by_day(days: Sequence[ReplayedDay]) -> Table:
    planned = [day.planned for day in days]
    paid, *idle_and_total = money_columns(planned)

    def against_plan(heading: str, amounts: Sequence[float | None]) -> Column:
        changes = [None if cash is None else cash - plan.cash for cash, plan in zip(amounts, planned, strict=True)]
        return Column(heading, amounts, Unit.DOLLARS, changes)

    columns = [
        Column(_("Date"), [day.label for day in days]),
        Column(_("Cars"), [each.cars for each in planned], Unit.WHOLE),
        Column(_("Left waiting"), [day.waiting or None for day in days], Unit.WHOLE),
        trips_by_truck(planned),
        Column(_("Cars on our trucks"), [each.own_cars for each in planned], Unit.WHOLE),
        Column(_("Uncollected"), [each.uncollected or None for each in planned], Unit.WHOLE),
        Column(_("Really on our trucks"), [day.actual.own_count for day in days], Unit.WHOLE),
        Column(_("For trips"), [each.trip_cost for each in planned], Unit.DOLLARS),
        Column(_("To brokers"), [each.broker_cost for each in planned], Unit.DOLLARS),
        paid,
        against_plan(_("All to brokers"), [day.all_brokered.cash if day.all_brokered else None for day in days]),
        against_plan(_("Really paid"), [day.actual_cost for day in days]),
        *idle_and_total,
        gap_column(planned),
    ]
    changes_mean = _("A figure with + or − is the difference from what the plan pays.")
    return Table(_("Day by day"), columns, changes_mean=changes_mean)
