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
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.units import HALF_CENT, dollars
from elv_core.planning import plan_warnings
from elv_core.waiting.in_words import FORECAST_CAVEAT


@once_a_plan
def figures_part(plan: Plan) -> Markup:
    """The plan's quality and risk, and its figures."""
    risk, risk_basis = risk_in_words(plan)
    return _part(
        "figures",
        is_best=_is_best(plan),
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


def money_parts(plan: Plan, *, is_stale: bool) -> tuple[Markup, ...]:
    """The board's line, its verdict, and the details. Nothing is claimed for a plan that is out of date."""
    return tuple(
        _part("money", part=part, is_stale=is_stale, **_money(plan)) for part in ("line", "verdict", "details")
    )


@once_a_plan
def _money(plan: Plan) -> dict[str, object]:
    (risk, risk_basis), cars = risk_in_words(plan), len(plan.problem.cars) - len(plan.problem.choices.set_aside)
    return {
        "paid": _("{amount} to pay", amount=dollars(plan.cost.cash)),
        "ours": _("{ours:,} of {all:,} cars on our trucks", ours=len(plan.carried), all=cars),
        "is_best": _is_best(plan),
        "quality": quality(plan),
        "figures": headline_figures(plan),
        "paragraphs": [total_explained(plan), comparison(plan), risk, *plan_warnings(plan)],
        "small_print": [risk_basis, travel_note(plan.problem)],
    }


def _is_best(plan: Plan) -> bool:
    return (gap := quality_gap(plan)) is not None and gap < HALF_CENT and not plan.uncollected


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
