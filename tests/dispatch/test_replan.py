"""Seeded days of random changes, each re-planned and held against what must not move."""

import random

import pytest

from elv_core.dispatch import decisions
from elv_core.dispatch.drafts import draft
from elv_core.dispatch.placings import Mover, best_of
from elv_core.dispatch.replan import replan
from elv_core.errors import InputError
from elv_core.model.checker import check_plan
from elv_core.solvers.contract import Options
from tests.days import random_day
from tests.exhaustive import brute_force

PATIENT = Options(time_limit=120, threads=1)


def later(rng, plan):
    """The clock moves on: some trips have left, and some brokers have their orders in hand."""
    choices = plan.problem.choices
    now = max(choices.now, 480) + rng.randrange(90)
    ordered = {**choices.ordered, **{car: offer for car, offer in plan.brokered.items() if rng.random() < 0.3}}
    rests = {truck: tuple(r.start for r in plan.breaks_of(truck) if r.start < now) for truck in plan.problem.trucks}
    return draft(
        plan,
        now=now,
        locked=tuple(trip for trip in plan.trips if trip.depart < now or trip in choices.locked),
        ordered=ordered,
        on_broker={**choices.on_broker, **{car: offer.broker for car, offer in ordered.items()}},
        breaks_taken=rests,
    )


def random_draft(rng, plan):
    car, truck = rng.randrange(len(plan.problem.cars)), rng.choice(list(plan.problem.trucks))
    if rng.random() < 0.6:
        plan = later(rng, plan)
    if rng.random() < 0.4:
        plan = draft(plan, sent={car: plan.truck_of(car) for car in (*plan.carried, *plan.brokered)})
    changes = [
        lambda: decisions.give_to_truck(plan, car, truck),
        lambda: decisions.give_to_broker(plan, car),
        lambda: decisions.keep_off_brokers(plan, car),
        lambda: decisions.lock(plan, rng.choice(plan.trips)) if plan.trips else plan,
        lambda: best_of(Mover(plan, car).new_trips(truck)).made(),
        lambda: decisions.call_off(plan, car),
    ]
    return rng.choice(changes)()


def past(plan, now):
    return {(trip.truck, trip.depart, stop) for trip in plan.trips for stop in trip.stops if stop.leave < now}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_replanning_never_moves_what_is_locked_or_past(seed):
    rng, plan = random.Random(seed), brute_force(random_day(seed, road_rules=seed % 2))
    for _ in range(5):
        try:
            changed = random_draft(rng, plan)
            after = replan(plan, changed, PATIENT)
        except InputError:
            continue
        choices = changed.problem.choices
        assert check_plan(after) == []
        assert past(after, choices.now) == past(plan, choices.now)
        for trip in plan.trips:
            settled = trip.depart < choices.now or trip in plan.problem.choices.locked
            if settled:
                assert trip in after.trips
        for car in choices.on_broker.keys() & plan.brokered.keys():
            assert after.brokered[car] == plan.brokered[car]
        assert after.rank == pytest.approx(brute_force(after.problem).rank, abs=0.005)
        plan = after
    assert set(replan(plan, draft(plan), PATIENT).trips) == set(plan.trips)
