"""The answer to "What if we take it ourselves?", from the plan as it is and the plan with the car off brokers."""

from elv_core.dispatch.differences import cost_of_change
from elv_core.dispatch.drafts import car_name
from elv_core.language import Text, _, joined
from elv_core.model.plan import Plan
from elv_core.model.units import HALF_CENT, dollars


def verdict(before: Plan, after: Plan, car: int) -> Text:
    """The difference in dollars, and how much of it the two plans' gaps could explain."""
    answer = _(
        "With {car} on {truck}: {cost}.",
        car=car_name(after.problem, car),
        truck=after.carried[car].truck,
        cost=cost_of_change(before, after),
    )
    return joined((answer, _certainty(before, after)), by="spaces")


def _certainty(before: Plan, after: Plan) -> Text:
    if before.gap is None or after.gap is None or len(before.uncollected) != len(after.uncollected):
        return _("The two plans are not both measured against the best possible, so this is only a guide.")
    if before.status == after.status == "optimal":
        return _("Both plans are the best possible, so this is exact.")
    difference = after.cost.total - before.cost.total
    least, most = difference - after.gap, difference + before.gap
    if not before.uncollected:
        least, most = max(0.0, least), max(0.0, most)  # one more demand cannot make the best plan cheaper
    span = {"least": dollars(least, signed=True), "most": dollars(most, signed=True)}
    if least < HALF_CENT:
        return _("Too close to call: between the best possible plans, it is from {least} to {most}.", **span)
    return _("It is surely dearer: between the best possible plans, it is from {least} to {most}.", **span)
