"""A solver does not tell identical trucks apart. Drivers do."""

import itertools
from collections import Counter, defaultdict

from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

from elv_core.model.plan import Plan, Routes


def familiar_routes(old: Plan, new: Plan) -> Routes:
    """The new routes, with whole days swapped among identical trucks so that most cars stay on their old truck."""
    choices = new.problem.choices
    tied = {*choices.on_truck.values(), *choices.trucks_out, *(trip.truck for trip in choices.locked)}
    alike = defaultdict(list)
    for name, truck in new.problem.trucks.items():
        if name not in tied:
            alike[truck.changed(name="any")].append(name)
    days = new.routes
    routes = dict(days)
    for names in alike.values():
        matching = SimpleLinearSumAssignment()
        for day, name in enumerate(names):
            cars = itertools.chain.from_iterable(days[name])
            were_on = Counter(old.carried[car].truck for car in cars if car in old.carried)
            for taker, other in enumerate(names):
                matching.add_arc_with_cost(day, taker, -len(names) * were_on[other] - (other == name))
        matching.solve()
        routes.update({names[matching.right_mate(day)]: days[name] for day, name in enumerate(names)})
    return routes
