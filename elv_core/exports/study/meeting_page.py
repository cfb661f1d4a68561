"""A study as one HTML page for a meeting. It needs no network, and its charts need no script."""

import base64

from elv_core.exports.map.folium_map import map_html
from elv_core.exports.study.charts import Chart, study_charts
from elv_core.exports.study.report import study_report
from elv_core.exports.study.result_tables import handover_table
from elv_core.exports.templating import render
from elv_core.studies.findings.changed_hands import Lineup
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.study import Study

_INK, _RULE = "#757c88", "#808a9940"  # for a light page and a dark one
_TEXT = {"labelColor": _INK, "titleColor": _INK, "labelFontSize": 13, "titleFontSize": 13}
_LOOK = {
    "background": "transparent",
    "font": "Arial, Liberation Sans, sans-serif",
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": _RULE, "domain": False, "ticks": False, "labelPadding": 8, "titlePadding": 10},
    "legend": _TEXT,
}


def study_page(study: Study, co2_kg_per_km: float = CO2_KG_PER_KM, lineup: Lineup | None = None) -> str:
    charts, report = study_charts(study), study_report(study, co2_kg_per_km)
    return render(
        "study/page.html",
        report=report,
        charts=_pictures(charts, 900 if report.folded or len(charts) == 1 else 580),
        has_charts=bool(charts),
        lineup=lineup,
        maps=[map_html(plan, highlight=lineup.ringed) for plan in lineup.plans] if lineup else [],
        handovers=handover_table(*lineup.plans) if lineup and len(lineup.plans) == 2 else None,
    )


def _pictures(charts: list[Chart], wide: int) -> list[tuple[Chart, str, str]]:
    """Each chart, drawn wide and narrow. None on ARM Windows, for which vl-convert has no wheel."""
    try:
        from vl_convert import vegalite_to_svg
    except ImportError:
        return []

    def picture(chart: Chart, width: int) -> str:
        size = {"width": width, "autosize": {"type": "fit", "contains": "padding"}}
        svg = vegalite_to_svg({**chart.spec, **size, "config": chart.spec["config"] | _LOOK}, allowed_base_urls=[])
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"

    return [(chart, picture(chart, wide), picture(chart, 380)) for chart in charts]
