"""The parts of a plan as HTML. The dashboard and the report show the very same ones.

Each goes inside an element of class `elv`, which `parts.css` styles.
"""

from markupsafe import Markup

from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.sentences import UNNAMED_BROKER, quality, travel_note
from elv_core.exports.itinerary.trucks_and_brokers import broker_orders, truck_days, uncollected_cars
from elv_core.exports.plan.headline import comparison, headline_figures
from elv_core.exports.plan.timeline import timeline
from elv_core.exports.templating import render
from elv_core.model.plan import Plan
from elv_core.planning import plan_warnings


@once_a_plan
def figures_part(plan: Plan) -> Markup:
    """The figures, with the cars that are not collected and any warnings."""
    return _part(
        "figures",
        status=plan.status,
        quality=quality(plan),
        travel_note=travel_note(plan.problem),
        figures=headline_figures(plan),
        comparison=comparison(plan),
        uncollected=uncollected_cars(plan),
        warnings=plan_warnings(plan),
    )


@once_a_plan
def timeline_part(plan: Plan) -> Markup:
    days = truck_days(plan)
    return _part("timeline", timeline=timeline(days) if days else None)


@once_a_plan
def trips_part(plan: Plan) -> Markup:
    return _part("trips", days=truck_days(plan), locked=plan.problem.choices.locked)


@once_a_plan
def brokers_part(plan: Plan) -> Markup:
    return _part("brokers", orders=broker_orders(plan), unnamed=UNNAMED_BROKER)


def _part(name: str, **values: object) -> Markup:
    return Markup(render(f"parts/{name}.html", **values).strip())
