"""A study's tables."""

from collections.abc import Callable, Sequence

from elv_core.exports.study.table import Cell, Table, Unit
from elv_core.model.plan import Plan
from elv_core.model.units import counted, rest_of
from elv_core.studies.findings import replay
from elv_core.studies.findings.changed_hands import changed_hands
from elv_core.studies.findings.comparison import Difference, Row, Verdict, against_base, rows_of
from elv_core.studies.plan_figures import Figures
from elv_core.studies.study import Study


def study_tables(study: Study, co2_kg_per_km: float) -> list[Table]:
    rows = rows_of(study)
    if not rows:
        return []
    if study.brief.kind == "replay":
        days = replay.replayed_days(study)
        return [_replay_totals(days, co2_kg_per_km), _replay_carriers(days), _replay_days(days, co2_kg_per_km)]
    differences = against_base(rows)
    base = rows[0].figures if differences else None
    work = [
        {"Scenario": Cell(row.scenario.name), **_work(row.figures, base if row.number else None, co2_kg_per_km)}
        for row in rows
    ]
    cost = [_cost(row, differences.get(row.number)) for row in rows]
    return [Table("Cost", cost, "the base"), Table("Work", work, "the base")]


def input_tables(study: Study) -> list[Table]:
    """What the study assumed."""
    trucks = [
        {
            "Truck": Cell(truck.name),
            "Cars": Cell(truck.capacity, Unit.WHOLE),
            "A trip": Cell(truck.trip_cost, Unit.DOLLARS),
            "A km": Cell(truck.km_cost, Unit.DOLLARS),
            "Shift hours": Cell(truck.shift_minutes / 60, Unit.AVERAGE),
        }
        for truck in study.brief.settings.working_trucks
    ]
    scenarios = [{"Scenario": Cell(each.name), "Changes": Cell(each.changes)} for each in study.brief.scenarios]
    named_by_people = study.brief.kind == "scenarios"
    tables = [Table("Base fleet", trucks), Table("Scenarios", scenarios if named_by_people else [])]
    return [table for table in tables if table.rows]


def daily_table(study: Study, co2_kg_per_km: float) -> Table:
    """Every run on a line of its own, for a pivot table."""
    rows = [
        {
            "Date": Cell(day.label),
            "Scenario": Cell(study.brief.scenarios[number].name),
            **_money(result.figures),
            **_work(result.figures, None, co2_kg_per_km),
        }
        for day in study.days
        for number, result in sorted(day.results.items())
    ]
    return Table("Each run", rows)


def handover_table(before: Plan, after: Plan) -> Table:
    rows = [
        {
            "Car": Cell(str(handover.car + 1)),
            "Dealer": Cell(before.problem.cars[handover.car].dealer),
            "Postal code": Cell(before.problem.cars[handover.car].postal_code or None),
            "From": Cell(handover.before),
            "To": Cell(handover.after),
        }
        for handover in changed_hands(before, after)
    ]
    moved = f"{counted(len(rows), 'car')} changed hands, ringed on the maps"
    return Table(moved if rows else "No car changed hands between our fleet and the brokers", rows)


def _cost(row: Row, change: Difference | None) -> dict[str, Cell]:
    verdict = str(change.verdict) if change else ""
    if change and change.total and change.verdict in (Verdict.CHEAPER, Verdict.DEARER):
        base_total = row.figures.total - change.total
        verdict += f" by {abs(change.total) / base_total:.1%}" if base_total else ""
    return {"Scenario": Cell(row.scenario.name), "Against the base": Cell(verdict), **_money(row.figures, change)}


def _money(figures: Figures, change: Difference | None = None) -> dict[str, Cell]:
    return {
        "Total": Cell(figures.total, Unit.DOLLARS, change.total if change else None),
        "Cash": Cell(figures.cash, Unit.DOLLARS, change.cash if change else None),
        "Idle cost": Cell(rest_of(figures.total, figures.cash), Unit.DOLLARS, change.idle_cost if change else None),
        "Above the best possible, at most": Cell(None if figures.proven else figures.gap, Unit.DOLLARS),
    }


def _work(figures: Figures, base: Figures | None, co2_kg_per_km: float) -> dict[str, Cell]:
    def cell(read: Callable[[Figures], float], unit: Unit = Unit.WHOLE) -> Cell:
        return Cell(read(figures), unit, read(figures) - read(base) if base else None)

    return {
        "Trips by truck": Cell(_by_truck(figures)),
        "Trips": cell(lambda of: of.trips),
        "Own cars": cell(lambda of: of.own_cars),
        "Uncollected": Cell(figures.uncollected or None, Unit.WHOLE),
        "Fleet share": cell(lambda of: of.fleet_share, Unit.SHARE),
        "Time use": cell(lambda of: of.time_use, Unit.SHARE),
        "km": cell(lambda of: of.km),
        "CO₂ (kg)": cell(lambda of: of.km * co2_kg_per_km),
    }


def _by_truck(figures: Figures) -> str | None:
    return ", ".join(f"{truck}:\N{NO-BREAK SPACE}{trips}" for truck, trips in figures.trips_by_truck.items()) or None


def _replay_totals(days: Sequence[replay.ReplayedDay], co2_kg_per_km: float) -> Table:
    def row(name: str, count: int, figures: Figures) -> dict[str, Cell]:
        return {
            "How": Cell(name),
            "Days": Cell(count, Unit.WHOLE),
            "Cash": Cell(figures.cash, Unit.DOLLARS),
            "Idle cost": Cell(rest_of(figures.total, figures.cash), Unit.DOLLARS),
            "Total": Cell(figures.total, Unit.DOLLARS),
            "Time use": Cell(figures.time_use, Unit.SHARE),
            "km": Cell(figures.km, Unit.WHOLE),
            "CO₂ (kg)": Cell(figures.km * co2_kg_per_km, Unit.WHOLE),
        }

    planned = row("As planned", len(days), Figures.summed([day.planned for day in days]))
    rows, unknown = [planned], {heading: Cell(None, cell.unit) for heading, cell in planned.items()}
    for name, match in (("All to brokers", replay.against_brokers(days)), ("Really done", replay.against_actual(days))):
        if match:
            other = {**unknown, "How": Cell(name), "Days": Cell(match.days, Unit.WHOLE)}
            other["Cash"] = Cell(match.cash, Unit.DOLLARS, match.cash - match.planned.cash)
            if match.total is not None:
                idle_cost = match.total - match.cash
                other["Idle cost"] = Cell(idle_cost, Unit.DOLLARS, idle_cost - match.planned.idle_cost)
                other["Total"] = Cell(match.total, Unit.DOLLARS, match.total - match.planned.total)
            rows.append(other)
    return Table("Cost", rows, "the plans of the same days")


def _replay_carriers(days: Sequence[replay.ReplayedDay]) -> Table:
    actual = replay.actual_carriers(days)
    planned = actual.planned if actual else Figures.summed([day.planned for day in days])
    count = actual.days if actual else len(days)
    ours, theirs = (actual.own_cars, actual.brokered) if actual else ({}, {})

    def row(name: str, cars: int | None, really: int) -> dict[str, Cell]:
        cells = {"Carrier": Cell(name)}
        for side, number in (("Planned", cars), ("Really", really if actual else None)):
            cells[f"{side}: cars"] = Cell(number, Unit.WHOLE)
            cells[f"{side}: share"] = Cell(None if number is None else number / max(1, planned.cars), Unit.SHARE)
            cells[f"{side}: a day"] = Cell(None if number is None else number / count, Unit.AVERAGE)
        return cells

    trucks = dict.fromkeys([*planned.cars_by_truck, *ours])
    rows = [
        row("Our fleet", planned.own_cars, sum(ours.values())),
        *(row(f"Ours: {truck}", planned.cars_by_truck.get(truck), ours.get(truck, 0)) for truck in trucks),
        row("Brokers", planned.brokered, sum(theirs.values())),
        *(row(f"Broker: {broker}", None, cars) for broker, cars in theirs.items()),
        *([row("Uncollected", planned.uncollected, 0)] if planned.uncollected else []),
    ]
    remark = f"On the {count} of {len(days)} days that name every car’s carrier." if count < len(days) else ""
    return Table("Who collects", rows, remark=remark)


def _replay_days(days: Sequence[replay.ReplayedDay], co2_kg_per_km: float) -> Table:
    def row(day: replay.ReplayedDay) -> dict[str, Cell]:
        planned = day.planned
        work, money = _work(planned, None, co2_kg_per_km), _money(planned)
        brokers = day.all_brokered.cash if day.all_brokered else None
        return {
            "Date": Cell(day.label),
            "Cars": Cell(planned.cars, Unit.WHOLE),
            **{heading: work[heading] for heading in ("Trips by truck", "Own cars", "Uncollected")},
            "Own cars, really": Cell(day.actual.own_count, Unit.WHOLE),
            "Trip cost": Cell(planned.trip_cost, Unit.DOLLARS),
            "Broker cost": Cell(planned.broker_cost, Unit.DOLLARS),
            "Cash": money.pop("Cash"),
            "All to brokers": _against(brokers, planned.cash),
            "Really spent": _against(day.actual_cost, planned.cash),
            "Idle cost": money.pop("Idle cost"),
            **money,
        }

    return Table("Day by day", [row(day) for day in days], "the plan’s cash")


def _against(cash: float | None, planned: float) -> Cell:
    return Cell(cash, Unit.DOLLARS, None if cash is None else cash - planned)
