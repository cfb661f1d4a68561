"""The tables of a study that compares scenarios."""

from collections.abc import Callable, Sequence

from elv_core.exports.study.table import Column, Table, Unit
from elv_core.language import _, joined, ngettext, pgettext
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.model.units import rest_of
from elv_core.studies.findings.advice import Advice, advice_of, busiest_for_brokers
from elv_core.studies.findings.changed_hands import changed_hands
from elv_core.studies.findings.comparison import Difference, Row, Verdict, against_base, rows_of
from elv_core.studies.findings.safe_margin import days_in_100
from elv_core.studies.plan_figures import Figures
from elv_core.studies.scenarios.in_words import changes_in_words
from elv_core.studies.study import Study


def scenario_tables(study: Study, co2_kg_per_km: float) -> list[Table]:
    rows = rows_of(study)
    if advice := advice_of(study):
        rows = [advice.today, *(row for row in advice.ranked if row.number)]
    differences = against_base(rows)
    changes, figures = [differences.get(row.number) for row in rows], [row.figures for row in rows]
    names = Column(_("Scenario"), [row.label for row in rows])
    cost = [
        names,
        *money_columns(figures, changes),
        gap_column(figures),
        Column(
            _("Against today"),
            [_verdict(row, change) if change else None for row, change in zip(rows, changes, strict=True)],
        ),
    ]
    holds = [None if row.figures.holds is None else days_in_100(row) for row in rows]
    work = [
        names,
        *_work_columns(figures, figures[0] if differences else None, co2_kg_per_km),
        Column(_("Holds, days in 100"), holds, Unit.WHOLE),
    ]
    if advice:
        work.append(Column(_("To brokers, busiest day"), list(map(busiest_for_brokers, rows)), Unit.WHOLE))
    changes_mean = _("A figure with + or − is the difference from today.")
    return [Table(_("Cost"), cost, changes_mean=changes_mean), Table(_("Work"), work, changes_mean=changes_mean)]


def method_tables(study: Study, co2_kg_per_km: float) -> list[Table]:
    rows = rows_of(study)
    figures = [row.figures for row in rows]
    alike = [each.uncollected == figures[0].uncollected for each in figures]
    above = [each.total - figures[0].total if same else None for each, same in zip(figures, alike, strict=True)]
    columns = [
        Column(_("Method"), [row.label for row in rows]),
        Column(_("Total"), [each.total for each in figures], Unit.DOLLARS, [None, *above[1:]]),
        Column(_("Paid"), [each.cash for each in figures], Unit.DOLLARS),
        Column(_("Seconds"), [row.seconds for row in rows], Unit.AVERAGE),
        Column(_("Trips"), [each.trips for each in figures], Unit.WHOLE),
        Column(_("Cars on our trucks"), [each.own_cars for each in figures], Unit.WHOLE),
        Column(_("Uncollected"), [each.uncollected or None for each in figures], Unit.WHOLE),
        Column(_("km"), [each.km for each in figures], Unit.WHOLE),
        Column(_("Proven best"), [_("Yes") if each.proven else _("No") for each in figures]),
    ]
    return [Table(_("Cost and time"), columns)]


def advice_table(advice: Advice, settings: Settings) -> Table:
    moves = advice.moves
    steps = (
        (pgettext("a truck", "Keep"), moves.keep),
        (pgettext("a truck", "Move"), moves.move),
        (pgettext("a truck", "Add"), moves.add),
        (pgettext("a truck", "Sell"), moves.sell),
    )
    trucks = [truck for _step, some in steps for truck in some]
    columns = _truck_columns(trucks, settings)
    columns.insert(1, Column(_("Advice"), [step for step, some in steps for _truck in some]))
    return Table(_("Advice"), columns)


def _truck_columns(trucks: Sequence[Truck], settings: Settings) -> list[Column]:
    yards = [(truck.yard or settings.yards[0].name) if len(settings.yards) > 1 else None for truck in trucks]
    return [
        Column(_("Truck"), [truck.name for truck in trucks]),
        Column(_("Cars"), [truck.capacity for truck in trucks], Unit.WHOLE),
        Column(_("A trip"), [truck.trip_cost for truck in trucks], Unit.DOLLARS),
        Column(_("A km"), [truck.km_cost for truck in trucks], Unit.DOLLARS),
        Column(_("Shift hours"), [truck.shift_minutes / 60 for truck in trucks], Unit.AVERAGE),
        Column(_("Yard"), yards),
    ]


def input_tables(study: Study) -> list[Table]:
    """What the study assumed."""
    brief = study.brief
    fleet = _truck_columns(brief.settings.working_trucks, brief.settings)
    explained = brief.scenarios if brief.kind == "scenarios" else ()  # the others' labels say it all
    numbers = [number for number, scenario in enumerate(explained) if not scenario.names_its_trucks]
    numbers = numbers if len(numbers) > 1 else []
    scenarios = [
        Column(_("Scenario"), [brief.label(number) for number in numbers]),
        Column(_("Changes"), [changes_in_words(brief.scenarios[number], brief.settings) for number in numbers]),
    ]
    return [table for table in (Table(_("Today’s fleet"), fleet), Table(_("Scenarios"), scenarios)) if table.rows]


def daily_table(study: Study, co2_kg_per_km: float) -> Table:
    """Every plan on a line of its own, for a pivot table."""
    runs = [(day, number) for day in study.days for number in sorted(day.results)]
    labels = [study.brief.label(number) for number in range(len(study.brief.scenarios))]
    figures = [day.results[number].figures for day, number in runs]
    columns = [
        Column(_("Date"), [day.label for day, number in runs]),
        Column(_("Scenario"), [labels[number] for day, number in runs]),
        *money_columns(figures),
        gap_column(figures),
        *_work_columns(figures, None, co2_kg_per_km),
    ]
    return Table(_("Each plan"), columns)


def handover_table(before: Plan, after: Plan) -> Table:
    moves, cars = changed_hands(before, after), before.problem.cars
    columns = [
        Column(_("Car"), [str(move.car + 1) for move in moves]),
        Column(_("Dealer"), [cars[move.car].dealer for move in moves]),
        Column(_("Postal code"), [cars[move.car].postal_code or None for move in moves]),
        Column(_("First map"), [move.before for move in moves]),
        Column(_("Second map"), [move.after for move in moves]),
    ]
    moved = ngettext(
        "{count:,} car changed hands, ringed on the maps.",
        "{count:,} cars changed hands, ringed on the maps.",
        len(moves),
    )
    return Table(moved if moves else _("No car changed hands between our fleet and the brokers."), columns)


def money_columns(figures: Sequence[Figures], changes: Sequence[Difference | None] = ()) -> list[Column]:
    idle = [rest_of(each.total, each.cash) for each in figures]
    return [
        Column(_("Paid"), [each.cash for each in figures], Unit.DOLLARS, [c.cash if c else None for c in changes]),
        Column(_("Idle cost"), idle, Unit.DOLLARS, [c.idle_cost if c else None for c in changes]),
        Column(_("Total"), [each.total for each in figures], Unit.DOLLARS, [c.total if c else None for c in changes]),
    ]


def gap_column(figures: Sequence[Figures]) -> Column:
    return Column(_("More time could save"), [None if each.proven else each.gap for each in figures], Unit.DOLLARS)


def trips_by_truck(figures: Sequence[Figures]) -> Column:
    def cell(of: Figures) -> str | None:
        trucks = [_("{truck}:\u00a0{trips:,}", truck=truck, trips=trips) for truck, trips in of.trips_by_truck.items()]
        return joined(trucks, by="commas") if trucks else None

    return Column(_("Trips by truck"), [cell(each) for each in figures])


def _verdict(row: Row, change: Difference) -> str:
    base_total = row.figures.total - (change.total or 0)
    if change.total and base_total and change.verdict is Verdict.CHEAPER:
        return _("Cheaper by {share:.1%}", share=-change.total / base_total)
    if change.total and base_total and change.verdict is Verdict.DEARER:
        return _("Dearer by {share:.1%}", share=change.total / base_total)
    return change.verdict.label


def _work_columns(figures: Sequence[Figures], base: Figures | None, co2_kg_per_km: float) -> list[Column]:
    def column(heading: str, read: Callable[[Figures], float], unit: Unit = Unit.WHOLE) -> Column:
        changes = [None if base is None or each is base else read(each) - read(base) for each in figures]
        return Column(heading, [read(each) for each in figures], unit, changes)

    return [
        trips_by_truck(figures),
        column(_("Trips"), lambda of: of.trips),
        column(_("Cars on our trucks"), lambda of: of.own_cars),
        Column(_("Uncollected"), [each.uncollected or None for each in figures], Unit.WHOLE),
        column(_("Our share"), lambda of: of.fleet_share, Unit.SHARE),
        column(_("Time at work"), lambda of: of.time_use, Unit.SHARE),
        column(_("km"), lambda of: of.km),
        column(_("CO₂ (kg)"), lambda of: of.km * co2_kg_per_km),
    ]
