"""Spending the margin on a car that it alone leaves uncollected."""

from dataclasses import replace

from elv_core.dispatch.drafts import draft
from elv_core.dispatch.placings import best_of, places_for
from elv_core.model.plan import Plan


def waive_margin(plan: Plan, car: int) -> Plan:
    """A draft without the car's margin, nor that of the cars which it would push into theirs at its best place."""
    waived = plan.problem.choices.margin_waived | {car}
    places = [placing for placing in places_for(plan, car) if placing.truck]
    if places and (placed := best_of(places).plan):
        plan, waived = replace(plan, trips=placed.trips), waived | placed.problem.choices.margin_waived
    return draft(plan, margin_waived=waived)
