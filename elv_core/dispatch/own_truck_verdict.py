"""The answer to "What if we take it ourselves?", from the plan as it is and the plan with the car off brokers."""

from elv_core.dispatch.differences import cost_of_change
from elv_core.dispatch.drafts import car_name
from elv_core.model.plan import Plan
from elv_core.model.units import HALF_CENT, dollars


def verdict(before: Plan, after: Plan, car: int) -> str:
    """The difference in dollars, and how much of it the two plans' gaps could explain."""
    trip = after.carried[car]
    answer = f"With {car_name(after.problem, car)} on {trip.truck}: {cost_of_change(before, after)}."
    return f"{answer} {_certainty(before, after)}"


def _certainty(before: Plan, after: Plan) -> str:
    if before.gap is None or after.gap is None or len(before.uncollected) != len(after.uncollected):
        return "The two plans are not both measured against the best possible, so this is only a guide."
    if before.status == after.status == "optimal":
        return "Both plans are the best possible, so this is exact."
    difference = after.cost.total - before.cost.total
    least, most = difference - after.gap, difference + before.gap
    if not before.uncollected:
        least, most = max(0.0, least), max(0.0, most)  # one more demand cannot make the best plan cheaper
    between = (
        f"between the best possible plans, it is from {dollars(least, signed=True)} to {dollars(most, signed=True)}."
    )
    return f"Too close to call: {between}" if least < HALF_CENT else f"It is surely dearer: {between}"
