"""A study is a grid: each day of a list, planned under each scenario. The first scenario is the base."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from elv_core.errors import InputError
from elv_core.intake.columns.table import Table
from elv_core.language import _, pgettext
from elv_core.language.storing import StoredText
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.choices import Choices, Wait
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings, Truck
from elv_core.model.travel import TravelSource
from elv_core.model.trips import Load
from elv_core.solvers.contract import Options
from elv_core.studies.plan_figures import Figures
from elv_core.studies.really_done import Actual
from elv_core.studies.scenarios.fleets import FleetQuestion
from elv_core.studies.scenarios.in_words import fleet_in_words
from elv_core.studies.scenarios.scenario import MAX_SCENARIOS, Scenario
from elv_core.studies.scenarios.setting_ranges import DIALS, swept_value
from elv_core.studies.scenarios.usual import LABELS

Kind = Literal["scenarios", "sweep", "fleet", "methods", "replay"]
State = Literal["running", "finished", "stopped"]


@dataclass(frozen=True)
class Brief:
    """What a study is asked. Checked before any day is solved."""

    kind: Kind
    list_name: StoredText
    scenarios: tuple[Scenario, ...]
    settings: Settings
    rates: RateCard = field(default_factory=RateCard)
    time_limit: float = Options.time_limit  # for each day and scenario
    swept: str | None = None  # the scenario field that a sweep varies
    own_table: bool = False  # its distances come from a file, which is needed again to resume it
    fleets: FleetQuestion | None = None  # to search among. Each that is planned on all days joins `scenarios`

    def __post_init__(self) -> None:
        Options(time_limit=self.time_limit)
        if not 1 <= len(self.scenarios) <= MAX_SCENARIOS:
            raise InputError(
                _("A study takes 1 to {most} scenarios, not {given:,}.", most=MAX_SCENARIOS, given=len(self.scenarios))
            )
        name, uses = Counter(scenario.name for scenario in self.scenarios).most_common(1)[0]
        if uses > 1:
            raise InputError(_('Two scenarios are named "{name}": rename one.', name=name))
        for scenario in self.scenarios:
            scenario.check(self.settings, self.rates)

    @property
    def title(self) -> str:
        return title_of(self.kind, self.swept)

    def label(self, number: int) -> str:
        """What people call a scenario. Those that we make have a label in each language; a manager's keeps its name."""
        scenario = self.scenarios[number]
        if number and (self.kind == "fleet" or scenario.names_its_trucks):
            return fleet_in_words(self.trucks(number), self.settings)
        if number and self.swept:
            dial, value = DIALS[self.swept], swept_value(self.swept, scenario, self.settings)
            return _("{setting}: {value}", setting=dial.name, value=dial.written(value or 0))
        return LABELS.get(scenario.with_trucks(None), scenario.name)

    def trucks(self, scenario: int) -> tuple[Truck, ...]:
        return self.scenarios[scenario].settings(self.settings).working_trucks

    def penalty(self, scenario: int) -> float:
        return self.scenarios[scenario].settings(self.settings).rules.idle_penalty


@dataclass(frozen=True)
class Result:
    """A plan without its problem: small enough to send between machines, and to keep by the thousand."""

    routes: Mapping[str, tuple[Load, ...]]
    lower_bound: float | None
    fewest_uncollected: bool
    solve_seconds: float
    figures: Figures
    method: str = "best"
    cars: tuple[int, ...] | None = None  # where cars may wait, those of the day's that this scenario had on hand
    waiting: Mapping[int, Wait] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: Plan) -> "Result":
        routes = {truck: tuple(loads) for truck, loads in plan.routes.items() if loads}
        proof = plan.lower_bound, plan.fewest_uncollected
        waiting = plan.problem.choices.waiting
        return cls(routes, *proof, plan.solve_seconds, Figures.of(plan), plan.method, waiting=waiting)

    def plan(self, problem: Problem) -> Plan:
        """The plan again, given the problem with its scenario applied."""
        if self.cars is not None:
            problem = replace(problem.only(self.cars), choices=Choices(waiting=self.waiting))
        return replace(
            Plan.of_routes(problem, self.routes),
            method=self.method,
            lower_bound=self.lower_bound,
            solve_seconds=self.solve_seconds,
            fewest_uncollected=self.fewest_uncollected,
        )


@dataclass(frozen=True)
class Day:
    date: datetime.date | None
    results: Mapping[int, Result] = field(default_factory=dict)  # by the scenario's place in the brief
    failures: Mapping[int, StoredText] = field(default_factory=dict)
    all_brokered: Figures | None = None
    actual: Actual | None = None
    travel_source: TravelSource | None = None
    warnings: tuple[StoredText, ...] = ()
    cars: tuple[int, ...] = ()  # where cars may wait, the places in the study's list of the day's own

    @property
    def begun(self) -> bool:
        """Whether its roads were measured."""
        return self.travel_source is not None

    @property
    def label(self) -> str:
        return self.date.isoformat() if self.date else _("The day")


@dataclass(frozen=True)
class Search:
    """How far the search among fleets has come. Fleets are given by their place in the brief."""

    fleets: int
    whole: bool  # false where there were too many, and only those nearest to today's are counted
    rivals: int  # the fleets that could still beat the best
    could_save: float | None = None  # the most by which one could. None where it might miss fewer cars
    plans: int = 0  # made
    spared: int = 0  # plans that were not made, because a bound had beaten their fleet
    share: float = 0.0  # of the work, roughly
    done: bool = False
    one_larger: int | None = None  # the best fleet, and a truck more
    without_buying: int | None = None
    # The change in brokers' prices, in percent, at which a fleet costs no more than the best. None if none tried does.
    turns: Mapping[int, int | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    brief: Brief
    days: tuple[Day, ...]
    state: State = "running"
    error: StoredText = ""  # why it stopped, unless somebody cancelled it
    search: Search | None = None
    choosing_for: int | None = None  # the scenario whose trucks are being chosen, before any plan is made

    @property
    def chooses_days(self) -> bool:
        """Whether cars may wait, so that each day begins with what the day before left."""
        return any(result.cars is not None for day in self.days for result in day.results.values())

    @property
    def runs(self) -> int:
        return len(self.days) * len(self.brief.scenarios)

    @property
    def runs_done(self) -> int:
        return sum(len(day.results) + len(day.failures) for day in self.days)

    @property
    def progress(self) -> tuple[float, str]:
        """The share that is done, and a sentence."""
        if self.choosing_for is not None:
            return 0.0, _("Finding the best trucks to keep for “{name}”.", name=self.brief.label(self.choosing_for))
        if not self.search:
            words = _("{done:,} of {all:,} plans made.", done=self.runs_done, all=self.runs)
            return 0.0 if self.brief.fleets else self.runs_done / self.runs, words
        return self.search.share, _(
            "Plans made: {plans:,}. Fleets still in the running: {open:,} of {all:,}.",
            plans=self.search.plans,
            open=self.search.rivals + 1,
            all=self.search.fleets,
        )

    def ended(self) -> "Study":
        done = self.runs_done == self.runs
        if self.brief.fleets and self.compared_days:
            done = bool(self.search and self.search.done)
        return replace(self, state="finished" if done else "stopped", choosing_for=None)

    @property
    def compared_days(self) -> list[Day]:
        """The days that have all the results of the fullest day, so that every total covers the same days."""
        fullest = max((day.results.keys() for day in self.days), key=len)
        return [day for day in self.days if fullest and day.results.keys() >= fullest]


def title_of(kind: Kind, swept: str | None) -> str:
    if swept:
        return _("{setting} over a range", setting=DIALS[swept].name)
    return {
        "scenarios": _("Scenarios"),
        "sweep": _("One setting over a range"),
        "fleet": _("Best fleet"),
        "methods": _("The three methods"),
        "replay": pgettext("noun", "Replay"),
    }[kind]


def spans_days(table: Table) -> bool:
    """Whether a list is to be read as one of many days."""
    if "date" not in table.fields:
        return False
    column = table.fields.index("date")
    return len({row.cells[column] for row in table.rows} - {""}) > 1


def split_days(cars: Sequence[Car]) -> dict[datetime.date | None, list[Car]]:
    """The cars by date, earliest first. A list with at most one date is one day."""
    dates = sorted({car.date for car in cars if car.date})
    if len(dates) <= 1:
        return {dates[0] if dates else None: list(cars)}
    days: dict[datetime.date | None, list[Car]] = {date: [] for date in dates}
    for car in cars:
        if car.date is None:
            raise InputError(
                _("The list spans several days, but {dealer}'s car has no date: give it one.", dealer=car.dealer_label)
            )
        days[car.date].append(car)
    return days


def base_settings(settings: Settings, kind: Kind, cars: Sequence[Car]) -> Settings:
    """A truck that is off today is still owned, so it works in any study that looks beyond today."""
    if kind in ("scenarios", "sweep", "methods") and len(split_days(cars)) == 1:
        return settings
    return settings.changed(trucks=[truck.changed(off=False) for truck in settings.trucks])
