"""The search's small move: two trips, or a trip and the brokers, trade one car.

It costs a fiftieth of a ruin and recreate, and reaches loads that are not among the candidates.
"""

from elv_core.solvers.best.kernels import NEVER, Ints, Records, kernel_inline, kernel_part, random_below, widened
from elv_core.solvers.best.search.candidates import Candidates
from elv_core.solvers.best.search.solution import NO_TRUCK, Solution, fits, insert, position_of, remove
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import NO_CAR, ORDERS, make_trip


@kernel_inline
def try_swap(
    day: Instance, candidates: Candidates, plan: Solution, spare: Records, trucks: Ints, allowance: float
) -> bool:
    """Make a random swap if it seems to add less than `allowance`, and put its two trucks in `trucks`."""
    host = random_below(len(day.cars))
    loads = candidates.by_car[host]
    guest = widened(loads[random_below(1 + random_below(len(loads))), random_below(loads.shape[1])])
    truck, other_truck = plan.truck_of[host], plan.truck_of[guest]
    if truck == NO_TRUCK or guest == NO_CAR:
        return False
    position = position_of(plan, host)
    other_position = position_of(plan, guest) if other_truck != NO_TRUCK else 0
    if truck == other_truck and position == other_position:
        return False
    leaver = widened(plan.trips[truck, position].cars[random_below(day.kinds[day.trucks[truck].kind].capacity)])
    change = _exchange(day, plan, truck, position, leaver, guest, spare, widened(0))
    if change > NEVER / 2:
        return False
    if other_truck == NO_TRUCK:
        change += (day.prices[leaver] if leaver != NO_CAR else 0.0) - day.prices[guest]
    else:
        change += _exchange(day, plan, other_truck, other_position, guest, leaver, spare, widened(1))
    if change >= allowance:
        return False
    trucks[0], trucks[1] = truck, other_truck if other_truck != NO_TRUCK else truck
    remove(day, plan, truck, position)
    if other_truck != NO_TRUCK:
        other_position = position_of(plan, guest)
        remove(day, plan, other_truck, other_position)
        if spare[1].cars[0] != NO_CAR and fits(day, plan, other_truck, other_position, other_position, spare[1]):
            insert(day, plan, other_truck, other_position, spare[1])
    if position <= plan.counts[truck] and fits(day, plan, truck, position, position, spare[0]):
        insert(day, plan, truck, position, spare[0])
    return True


@kernel_part
def _exchange(
    day: Instance, plan: Solution, truck: int, position: int, out: int, into: int, spare: Records, slot: int
) -> float:
    """Exchange one car of a trip, put the cheapest order that fits its place in `spare[slot]`, and say what it adds."""
    old, kind, best, trial = plan.trips[truck, position], day.trucks[truck].kind, spare[slot], spare[2]
    first = second = third = NO_CAR
    count = 0
    for place in range(4):
        car = into if place == 3 else old.cars[place]
        if car != NO_CAR and (place == 3 or car != out):
            first, second, third, count = car, first, second, count + 1
    best.cars[0], best.cost = NO_CAR, NEVER if count else 0.0
    for order in ORDERS[: 6 if count == 3 else count]:
        trial.cars[order[0]], trial.cars[order[1]], trial.cars[order[2]] = first, second, third
        cheaper = make_trip(day, kind, trial) and trial.cost < best.cost
        if cheaper and fits(day, plan, truck, position, position + 1, trial):
            spare[slot] = trial
    return float(best.cost - old.cost)
