"""Fleet advice, against trying every fleet on every day by brute force."""

import datetime
import itertools
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.storage import Store, codec
from elv_core.studies.findings.advice import advice_of
from elv_core.studies.findings.comparison import rows_of
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import InProcess
from elv_core.studies.saved_studies import Archive
from elv_core.studies.scenarios import fleets
from elv_core.studies.scenarios.fleets import FleetQuestion, Kinds, Moves, TruckKind, fleets_to_consider
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.scenarios.usual import one_more_and_one_fewer
from elv_core.studies.study import Brief
from tests.days import random_day
from tests.exhaustive import cheapest_days
from tests.studies.studying import ByHand, dated_cars, stopping_after, tiny_run, tiny_study, unproven

pytestmark = pytest.mark.slow

SUBSETS = FleetQuestion(most_bought=0, may_move=False)


class Office:
    """Four unlike trucks in two yards, on two days with unpriced cars. Odd seeds have the road rules."""

    def __init__(self, seed):
        rng, days = random.Random(seed), [random_day(100 * seed + day, 6, road_rules=seed % 2) for day in range(2)]
        trucks = [truck for n in range(4) for truck in random_day(100 * seed + 50 + n).settings.trucks]
        trucks = [truck.changed(name=f"T{number}") for number, truck in enumerate(trucks[:4], 1)]
        rules = days[0].settings.rules.changed(idle_penalty=rng.choice([0, 0.05, 0.2, 0.625]))
        self.settings = days[0].settings.changed(trucks=trucks, rules=rules)
        self.days = []
        for number, day in enumerate(days, 1):
            cars = [replace(car, date=datetime.date(2018, 11, number)) for car in day.cars]
            if seed % 3:
                cars = [replace(car, broker_price=car.broker_price or 90.0) for car in cars]
            self.days.append(replace(day, cars=tuple(cars), settings=self.settings))
        self._days_of = cache(lambda day, kind: cheapest_days(self.days[day], kind.truck("T")))

    def run(self, *scenarios, question=None):
        brief = Brief("fleet" if question else "scenarios", "", (BASE, *scenarios), self.settings, fleets=question)
        cars = [car for day in self.days for car in day.cars]
        return StudyRun(brief, cars, table_of=lambda cars: self.days[cars[0].date.day - 1].table)

    def study(self, *scenarios, question=None):
        run = self.run(*scenarios, question=question)
        study = run.run(InProcess())
        assert (study.state, run.error) == ("finished", None)
        return study

    def rank(self, trucks, most_brokered=99, percent=0):
        """The cars missed and the total of the best plans, from every set of cars that each truck could take."""
        missed = total = 0
        for number, day in enumerate(self.days):
            offers = Scenario(name="Prices", broker_percent=percent).apply(day).offers
            costs = {frozenset(): self.settings.rules.idle_penalty * sum(truck.shift_minutes for truck in trucks)}
            for truck in trucks:
                own, before, costs = self._days_of(number, TruckKind.of(truck, self.settings)), costs, {}
                for (taken, cost), (cars, (more, _)) in itertools.product(before.items(), own.items()):
                    if not taken & cars:
                        costs[taken | cars] = min(cost + more, costs.get(taken | cars, np.inf))
            ranks = []
            for taken, cost in costs.items():
                prices = [offer.price for car, offer in enumerate(offers) if offer and car not in taken]
                left = len(offers) - len(taken) - min(len(prices), most_brokered)
                ranks.append((left, cost + sum(prices)))
            missed, total = missed + min(ranks)[0], total + min(ranks)[1]
        return missed, pytest.approx(total, abs=0.02), total

    def best_rank(self, fleets, **given):
        ranks = [self.rank(trucks, **given) for trucks in fleets]
        return min(ranks, key=lambda rank: (rank[0], rank[2]))[:2]

    def subsets(self):
        trucks = self.settings.trucks
        return [subset for size in range(len(trucks) + 1) for subset in itertools.combinations(trucks, size)]


def rank_of(row, most_brokered=None):
    return sum(day.missed(most_brokered) for day in row.days), row.figures.total


@pytest.mark.parametrize("seed", range(12))
def test_the_advice_equals_trying_every_subset(seed):
    office = Office(seed)
    advice = advice_of(office.study(question=SUBSETS))
    assert rank_of(advice.best) == office.best_rank(office.subsets()) == office.rank(advice.moves.keep)[:2]
    assert advice.proven


@pytest.mark.parametrize("seed", range(6))
def test_the_advice_equals_trying_every_sale_move_and_purchase(seed):
    office = Office(seed)
    at_each_yard = [[truck.changed(yard=yard) for yard in ("North", "South")] for truck in office.settings.trucks]
    usual = [Truck(name="New", capacity=n) for n in {2, 3} - {truck.capacity for truck in office.settings.trucks}]
    for_sale = [truck.changed(yard=yard) for truck in (*office.settings.trucks, *usual) for yard in ("North", "South")]
    every = itertools.product(*([None, *choices] for choices in (*at_each_yard, for_sale)))
    study = office.study(question=FleetQuestion(most_bought=1))
    assert rank_of(advice_of(study).best) == office.best_rank([list(filter(None, fleet)) for fleet in every])
    assert study.search.spared > study.search.fleets  # over half of the plans, as there are two days


@pytest.mark.parametrize("seed", range(8))
def test_the_duals_of_any_fleet_bound_every_fleet(seed):
    from elv_core.solvers.best.fleet_bounds import fleet_bounds

    office, most = Office(seed), (None, 1)[seed // 4]
    del office.days[1]
    counts = np.array(list(itertools.product(range(3), repeat=4)))
    bounds = fleet_bounds(office.days[0], counts[::13], 8, most)
    for fleet in counts:
        trucks = [truck for truck, count in zip(office.settings.trucks, fleet, strict=True) for _ in range(count)]
        missed, _, total = office.rank(trucks, most or 99)
        assert total < bounds.forfeit
        assert (bounds.fixed + bounds.per_truck @ fleet).max() <= total + bounds.forfeit * missed + 1e-4


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 6, 7])
def test_the_brokers_limit_is_kept_and_a_proof_under_it_is_true(seed):
    office = Office(seed)
    advice = advice_of(office.study(question=replace(SUBSETS, most_brokered=1)))
    (missed, total), (fewest, least) = rank_of(advice.best, 1), office.best_rank(office.subsets(), most_brokered=1)
    assert missed == fewest
    assert total == least or (not advice.proven and total > least.expected)


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8])
def test_the_advice_turns_where_planning_again_says_that_it_does(seed):
    office = Office(seed)
    study = office.study(question=SUBSETS)
    advice = advice_of(study)
    assert advice.turns or advice.best is advice.today

    def has_turned(rival, percent):
        best, other = (office.rank(study.brief.trucks(row.number), percent=percent) for row in (advice.best, rival))
        return other[2] <= best[2] + 0.005

    for rival, percent in advice.turns.items():
        assert percent is None or has_turned(rival, percent)
        assert percent == 1 or not has_turned(rival, 300 if percent is None else percent - 1)


@pytest.mark.parametrize("seed", range(6))
def test_a_scenario_with_fewer_trucks_keeps_the_best(seed):
    office = Office(seed)
    sizes = Counter(truck.capacity for truck in office.settings.trucks)
    size, count = sizes.most_common(1)[0]
    field = {3: "three_car_trucks", 2: "two_car_trucks", 1: "one_car_trucks"}[size]
    study = office.study(Scenario(name="Fewer", **{field: 1}))
    fitting = [trucks for trucks in office.subsets() if len(trucks) == 5 - count]
    fitting = [trucks for trucks in fitting if sum(truck.capacity == size for truck in trucks) == 1]
    assert rank_of(rows_of(study)[1]) == office.best_rank(fitting)
    assert study.brief.label(1) == "Fewer"


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_where_plans_must_hold_the_advice_does_and_claims_no_more_than_all_plans_allow(seed):
    office = Office(seed)
    office.settings = office.settings.changed(rules=office.settings.rules.changed(holds=0.99))
    study = office.study(question=SUBSETS)
    advice, (fewest, least) = advice_of(study), office.best_rank(office.subsets())
    assert all(day.holds >= 0.99 for day in advice.best.days)
    assert rank_of(advice.best)[0] == fewest
    # Whatever a fleet's best plans cost, another fleet's are no cheaper than the search admits.
    own = Counter(TruckKind.of(truck, office.settings) for truck in advice.moves.keep)
    others = [each for each in office.subsets() if Counter(TruckKind.of(t, office.settings) for t in each) != own]
    admitted = 0 if advice.proven else study.search.could_save
    assert advice.best.figures.total - admitted <= office.best_rank(others)[1].expected + 0.02
    assert advice.best.figures.total >= least.expected - 0.02


def test_the_kept_trucks_are_saved_with_the_study():
    trucks = [Truck(name="Dear", trip_cost=200), Truck(name="Cheap", trip_cost=10)]
    run, archive = tiny_run(Scenario(name="One", three_car_trucks=1), trucks=trucks), Archive(Store(), codec)
    saved = archive.begin(run)
    run.run(ByHand(), saved)
    assert archive.plans(saved.study_id, archive.load(saved.study_id), 0)[1].routes.keys() == {"Cheap"}


@pytest.mark.parametrize("plans", [1, 3, 5, 7])
def test_a_stopped_search_resumes_to_the_same_advice(plans):
    given = {"kind": "fleet", "fleets": FleetQuestion(), "cars": dated_cars(2), "idle_penalty": 0.1}
    given["trucks"] = [Truck(name=name, trip_cost=cost, km_cost=1) for name, cost in (("T1", 60), ("T2", 50))]
    run, archive = tiny_run(**given), Archive(Store(), codec)
    saved = archive.begin(run)
    run.run(stopping_after(plans, run), saved)
    assert archive.load(saved.study_id).state == "stopped"
    assert not advice_of(archive.load(saved.study_id)).proven
    assert "The best of the fleets tried is" in conclusion(archive.load(saved.study_id))
    again, saved = archive.resume(saved.study_id)
    again._table_of = run._table_of
    again.run(ByHand(), saved)
    advice = advice_of(archive.load(saved.study_id))
    assert ([truck.name for truck in advice.moves.keep], advice.proven) == (["T2"], True)


def test_a_search_whose_plans_are_poor_claims_no_proof():
    study = tiny_study(kind="fleet", fleets=FleetQuestion(), planner=lambda problem: Plan(problem, lower_bound=0.0))
    assert (study.state, advice_of(study).proven, study.search.could_save) == (
        "finished",
        False,
        pytest.approx(210, abs=3),
    )


def test_every_mix_in_the_ranges_is_planned():
    study = tiny_study(kind="fleet", fleets=FleetQuestion(three_car=(0, 3), two_car=(0, 1)), planner=unproven(0))
    mixes = {(each.three_car_trucks, each.two_car_trucks) for each in study.brief.scenarios[1:]}
    assert mixes == set(itertools.product(range(4), range(2))) - {(1, 0)}


def test_trucks_stay_then_move_and_only_then_are_bought():
    trucks = [Truck(name="A"), Truck(name="B", yard="Laval", language="fr"), Truck(name="C", capacity=2, yard="Sud")]
    settings = Settings(yards=[Yard(), Yard(name="Sud")], trucks=trucks)
    kinds = Kinds.on_offer(settings, may_move=True)
    assert kinds.today == (2, 1, 0, 0)  # neither a name nor a language makes a kind
    moves = Moves.to(kinds.trucks_of((1, 0, 2, 0)), settings)
    named = [[(truck.name, truck.yard) for truck in some] for some in (moves.keep, moves.sell, moves.move, moves.add)]
    assert named == [[("A", None)], [("C", "Sud")], [("B", "Sud")], [("T1", "Sud")]]
    assert [scenario.name for scenario in one_more_and_one_fewer(settings)] == [
        "Base",
        "Sell B",
        "Sell C",
        "Add 1 three-car truck like A at Laval",
        "Add 1 two-car truck like C at Sud",
    ]


def test_of_too_many_fleets_the_nearest_are_counted_and_no_trucks_at_all(monkeypatch):
    monkeypatch.setattr(fleets, "MOST_FLEETS", 50)
    kinds = Kinds.owned(Settings(trucks=[Truck(name=f"T{n}", trip_cost=n) for n in range(20)]))
    found, whole = fleets_to_consider(kinds, FleetQuestion())
    assert (whole, found[0], found[-1], len(found) < 100) == (False, kinds.today, (0,) * 20, True)
