"""A day's optimum by trying everything. It ticks the clock minute by minute, with none of the product's timing code."""

import itertools
import math
from fractions import Fraction
from functools import cache

from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.trips import Stop, Trip


def brute_force(problem):
    """The plan of the lowest rank, among all sequences of trips and breaks on all trucks."""
    best = {frozenset(): (0.0, ())}
    for truck in problem.trucks.values():
        days, merged = cheapest_days(problem, truck), {}
        for (taken, (cost, trips)), (cars, (more, day)) in itertools.product(best.items(), days.items()):
            if not taken & cars and cost + more < merged.get(taken | cars, (math.inf,))[0]:
                merged[taken | cars] = (cost + more, trips + day)
        best = merged
    return min((Plan(problem, trips) for _, trips in best.values()), key=lambda plan: plan.rank)


def cheapest_days(problem, truck):
    """For each set of cars that the truck can collect, the least that they add to the rank, and the trips."""
    choices, penalty = problem.choices, problem.settings.rules.idle_penalty
    locked = tuple(sorted((trip for trip in choices.locked if trip.truck == truck.name), key=lambda trip: trip.depart))
    ahead = [trip for trip in locked if trip.depart >= choices.now and not trip.as_driven]
    first_free, breaks = _start_of_the_rest(problem, truck, locked, ahead)
    loads = [
        load
        for size in range(1, truck.capacity + 1)
        for load in itertools.permutations(range(len(problem.cars)), size)
        if not loading_faults([problem.cars[car] for car in load], truck.capacity)
        and all(problem.may_carry(truck.name, car) for car in load)
        and truck.name not in choices.trucks_out
    ]
    timed, days, seen = cache(lambda load, depart: ticked_trip(problem, truck, load, depart)), {}, {}

    def extend(trips, free, rested, passed):
        cars = frozenset(car for trip in trips for car in trip.load)
        cost = sum(trip.cost - penalty * trip.busy_minutes for trip in trips)
        cost += sum(problem.move_price(car, truck.name) for car in cars)
        if seen.get(state := (cars, len(trips), free, rested, passed), math.inf) <= cost:
            return
        seen[state] = cost
        if (rested, passed) == (len(breaks), len(ahead)) and cost < days.get(cars, (math.inf,))[0]:
            days[cars] = (cost, trips)
        if passed < len(ahead):
            if free > ahead[passed].depart:
                return
            extend(trips, ahead[passed].done, rested, passed + 1)
        if rested < len(breaks):
            earliest, latest, minutes = breaks[rested]
            if free > latest:
                return
            extend(trips, max(free, earliest) + minutes, rested + 1, passed)
        if truck.max_trips is None or len(trips) < truck.max_trips:
            for trip in filter(None, (timed(load, free) for load in loads if cars.isdisjoint(load))):
                extend((*trips, trip), trip.done, rested, passed)

    extend(locked, first_free, 0, 0)
    return days


def ticked_trip(problem, truck, load, depart):
    """The trip that leaves then, or None if it misses a window, a margin or the end of the shift."""
    settings, table = problem.settings, problem.table
    margins = [0 if car in problem.choices.margin_waived else settings.rules.margin_minutes for car in load]
    now, stops, km, lost = depart, [], 0.0, 0
    for leg, margin in zip(problem.legs(truck, load), [*margins, None], strict=True):
        if math.isinf(table.km[leg]):
            return None
        arrive = ticked_arrival(now, int(table.minutes[leg]), settings.travel.rush_hours)
        km, lost = km + float(table.km[leg]), lost + arrive - now - int(table.minutes[leg])
        if margin is not None:
            car = problem.cars[leg[1]]
            edges = [car.opens, *(edge for span in car.closed for edge in span), car.closes]
            parts = zip(edges[::2], edges[1::2], strict=True)
            starts = [max(arrive, opens) for opens, closes in parts if arrive <= max(opens, closes - margin)]
            if not starts:
                return None
            now = starts[0] + problem.loading_minutes(leg[1])
            stops.append(Stop(leg[1], arrive, starts[0], now))
    done = arrive + settings.rules.unloading_minutes_per_car * len(load)
    if done > truck.shift_end - min(margins):
        return None
    return Trip(truck.name, depart, tuple(stops), arrive, done, km, truck.trip_cost + truck.km_cost * km, lost)


@cache
def ticked_arrival(leave, minutes, rush_hours):
    now, left = leave, Fraction(minutes)
    while left > 0:
        left -= next((1 / Fraction(str(rush.factor)) for rush in rush_hours if rush.start <= now < rush.end), 1)
        now += 1
    return now


def _start_of_the_rest(problem, truck, locked, ahead):
    """When the truck is free, and the breaks that it owes. One that is overdue is owed at the first chance."""
    choices = problem.choices
    rules = problem.settings.breaks if truck.breaks is None else truck.breaks
    rules = [
        rule for rule in rules if truck.shift_start <= rule.earliest <= rule.latest <= truck.shift_end - rule.minutes
    ]
    taken = [start + rule.minutes for start, rule in zip(choices.breaks_taken.get(truck.name, ()), rules, strict=False)]
    gone = [trip.done for trip in locked if trip not in ahead]
    free = now = max(truck.shift_start, choices.now, choices.free_at.get(truck.name, 0), *gone, *taken)
    owed = []
    for rule in () if truck.name in choices.trucks_out else rules[len(taken) :]:
        now = max(now, rule.earliest)
        while any(trip.depart < now + rule.minutes and now < trip.done for trip in ahead):
            now += 1
        owed.append((rule.earliest, max(rule.latest, now), rule.minutes))
        now += rule.minutes
    return free, owed
