"""The parts of a plan as HTML. The dashboard and the report show the very same ones.

Each goes inside an element of class `elv`, which `parts.css` styles.
"""

from markupsafe import Markup

from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.progress import Progress
from elv_core.exports.itinerary.sentences import UNNAMED_BROKER, quality, quality_gap, travel_note
from elv_core.exports.itinerary.trucks_and_brokers import broker_orders, truck_days, uncollected_cars, waiting_cars
from elv_core.exports.plan.headline import comparison, headline_figures, risk_in_words, total_explained
from elv_core.exports.plan.timeline import other_cars, timeline
from elv_core.exports.templating import render
from elv_core.model.plan import Plan
from elv_core.model.units import HALF_CENT
from elv_core.planning import plan_warnings
from elv_core.waiting.in_words import FORECAST_CAVEAT


@once_a_plan
def figures_part(plan: Plan) -> Markup:
    """The plan's quality and risk, and its figures."""
    gap, (risk, risk_basis) = quality_gap(plan), risk_in_words(plan)
    return _part(
        "figures",
        is_best=gap is not None and gap < HALF_CENT and plan.fewest_uncollected,
        quality=quality(plan),
        risk=risk,
        small_print=[risk_basis, travel_note(plan.problem)],
        figures=headline_figures(plan),
    )


@once_a_plan
def notes_part(plan: Plan) -> Markup:
    """The cars that are not collected, any warnings, and what the figures mean."""
    return _part(
        "notes",
        uncollected=uncollected_cars(plan),
        warnings=plan_warnings(plan),
        explanations=[total_explained(plan), comparison(plan)],
    )


def timeline_part(plan: Plan) -> Markup:
    return _part("timeline", timeline=timeline(plan), live=False)


def live_timeline_part(plan: Plan, progress: Progress) -> Markup:
    """The dashboard's: its cars and trips are buttons, and the cars that no truck takes have rows too."""
    return _part("timeline", timeline=timeline(plan, progress), live=True, rows=other_cars(plan, progress))


@once_a_plan
def trips_part(plan: Plan) -> Markup:
    return _part("trips", days=truck_days(plan), locked=plan.problem.choices.locked)


@once_a_plan
def brokers_part(plan: Plan) -> Markup:
    return _part("brokers", orders=broker_orders(plan), unnamed=UNNAMED_BROKER)


@once_a_plan
def waiting_part(plan: Plan) -> Markup:
    """Empty where no car waits."""
    return _part("waiting", waiting=waiting_cars(plan), caveat=FORECAST_CAVEAT)


def _part(name: str, **values: object) -> Markup:
    return Markup(render(f"parts/{name}.html", **values).strip())
