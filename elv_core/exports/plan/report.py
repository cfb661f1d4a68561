"""The whole plan in one HTML file that opens with no network."""

from elv_core.exports.itinerary.sentences import day_name, travel_note
from elv_core.exports.plan import html_parts
from elv_core.exports.templating import render
from elv_core.model.plan import Plan
from elv_core.model.units import counted
from elv_core.roads import postal


def report_html(plan: Plan) -> str:
    from elv_core.exports.map.folium_map import (
        map_html,  # Folium takes a second to import, which most commands need not pay
    )

    problem = plan.problem
    cancelled = len(problem.choices.cancelled)
    scope = [
        day_name(problem),
        counted(len(problem.cars) - cancelled, "car")
        + (f", not counting {cancelled:,} cancelled" if cancelled else ""),
        counted(len(problem.trucks), "truck"),
        ", ".join(yard.name for yard in problem.settings.yards),
    ]
    return render(
        "plan/report.html",
        title="Collection plan",
        scope=" · ".join(filter(None, scope)),
        figures=html_parts.figures_part(plan),
        timeline=html_parts.timeline_part(plan),
        trips=html_parts.trips_part(plan),
        brokers=html_parts.brokers_part(plan),
        map_html=map_html(plan),
        idle_penalty=problem.settings.rules.idle_penalty,
        travel_note=travel_note(problem),
        credit=postal.CREDIT,
    )
