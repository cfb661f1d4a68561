"""The whole plan in one HTML file that opens with no network."""

from elv_core.exports.itinerary.sentences import cars, travel_note
from elv_core.exports.plan import html_parts
from elv_core.exports.plan.edition import Edition, dateline
from elv_core.exports.templating import render
from elv_core.language import ngettext
from elv_core.model.plan import Plan
from elv_core.model.travel import MAP_CREDIT, MAP_LICENCE_URL
from elv_core.roads import postal


def report_html(plan: Plan, edition: Edition | None = None) -> str:
    # Folium takes a second to import, which most commands need not pay.
    from elv_core.exports.map.folium_map import map_html

    problem, cancelled = plan.problem, len(plan.problem.choices.cancelled)
    scope = [
        dateline(problem, edition),
        cars(len(problem.cars) - len(problem.choices.set_aside)),
        cancelled and ngettext("{count} more cancelled", "{count} more cancelled", cancelled),
        ngettext("{count} truck", "{count} trucks", len(problem.trucks)),
        ", ".join(yard.name for yard in problem.settings.yards),
    ]
    return render(
        "plan/report.html",
        scope=" · ".join(str(part) for part in scope if part),
        figures=html_parts.figures_part(plan),
        notes=html_parts.notes_part(plan),
        timeline=html_parts.timeline_part(plan),
        trips=html_parts.trips_part(plan),
        brokers=html_parts.brokers_part(plan),
        waiting=html_parts.waiting_part(plan),
        map_html=map_html(plan),
        travel_note=travel_note(problem),
        postal_credit=postal.CREDIT,
        roads_credit=(MAP_CREDIT, MAP_LICENCE_URL) if problem.table.on_roads else None,
    )
