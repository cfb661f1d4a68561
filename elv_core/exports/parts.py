"""The parts of a plan as HTML. The dashboard and the report show the very same ones."""

from dataclasses import dataclass

from markupsafe import Markup

from elv_core.exports.figures import comparison, headline_figures
from elv_core.exports.itinerary import broker_orders, truck_days, uncollected_cars
from elv_core.exports.templating import render
from elv_core.exports.timeline import timeline
from elv_core.exports.wording import UNNAMED_BROKER, quality, travel_note
from elv_core.model.plan import Plan
from elv_core.planning import plan_warnings


@dataclass(frozen=True)
class Parts:
    """Each goes inside an element of class `elv`, styled by `parts.css`."""

    figures: Markup
    notices: Markup
    timeline: Markup
    trips: Markup
    brokers: Markup


def plan_parts(plan: Plan) -> Parts:
    days = truck_days(plan)
    return Parts(
        figures=_part(
            "figures",
            status=plan.status,
            quality=quality(plan),
            travel_note=travel_note(plan.problem),
            figures=headline_figures(plan),
            comparison=comparison(plan),
        ),
        notices=_part("notices", uncollected=uncollected_cars(plan), warnings=plan_warnings(plan)),
        timeline=_part("timeline", timeline=timeline(days) if days else None),
        trips=_part("trips", days=days, locked=plan.problem.choices.locked),
        brokers=_part("brokers", orders=broker_orders(plan), unnamed=UNNAMED_BROKER),
    )


def _part(name: str, **values: object) -> Markup:
    return Markup(render(f"parts/{name}.html", **values).strip())
