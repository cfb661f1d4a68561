"""Observed driving times against the source's, with the line before and after the fit."""

from typing import Any

import numpy as np

from elv_core.roads.calibration import Calibration, calibrated

_MOST_DOTS = 2_000
_SERIES = {"Timed trips": "#2b8cc9", "Before": "#858a94", "After": "#e0701f"}


def calibration_chart(fit: Calibration) -> dict[str, Any]:
    """In Vega-Lite."""
    every = len(fit.source_minutes) // _MOST_DOTS + 1
    ends = np.array([fit.source_minutes.min(), fit.source_minutes.max()])
    points = [
        (fit.source_minutes[::every], fit.observed_minutes[::every]),
        (ends, ends),
        (ends, calibrated(ends, fit.travel)),
    ]
    marks = [{"type": "circle", "size": 45}, {"type": "line", "strokeDash": [5, 4]}, {"type": "line"}]
    source = "Estimated minutes" if fit.travel.source == "estimate" else "OSRM’s minutes"
    colours = {"domain": list(_SERIES), "range": list(_SERIES.values())}
    return {
        "height": 320,
        "encoding": {
            "x": {"field": "x", "type": "quantitative", "title": source},
            "y": {"field": "y", "type": "quantitative", "title": "Observed minutes"},
            "color": {"field": "series", "scale": colours, "legend": {"title": None, "orient": "top"}},
        },
        "layer": [
            {"mark": mark, "data": {"values": [{"series": name, "x": x, "y": y} for x, y in np.transpose(xy).tolist()]}}
            for name, mark, xy in zip(_SERIES, marks, points, strict=True)
        ],
    }
