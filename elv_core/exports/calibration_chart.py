"""Observed driving times against those that a proposal expects."""

from typing import Any

import numpy as np

from elv_core.language import _
from elv_core.roads.calibration.proposal import Proposal

_MOST_DOTS = 2_000


def calibration_chart(proposal: Proposal) -> dict[str, Any]:
    """In Vega-Lite. A good fit lies along the diagonal."""
    shown = np.flatnonzero(proposal.spans.drives)
    shown = shown[:: len(shown) // _MOST_DOTS + 1]
    expected, observed = proposal.expected[shown].round(1).tolist(), proposal.spans.minutes[shown].tolist()
    names = [_("Counted"), _("Set aside")]
    dots = [
        {"x": x, "y": y, "kind": names[not sound]}
        for x, y, sound in zip(expected, observed, proposal.sound[shown], strict=True)
    ]
    kind = {"field": "kind", "legend": {"title": None, "orient": "top"}}
    return {
        "height": 280,
        "encoding": {
            "x": {"field": "x", "type": "quantitative", "title": _("Minutes expected, as proposed")},
            "y": {"field": "y", "type": "quantitative", "title": _("Minutes observed")},
        },
        "layer": [
            {
                "mark": {"type": "circle", "size": 35},
                "data": {"values": dots},
                "encoding": {"color": {**kind, "scale": {"domain": names, "range": ["#2b8cc9", "#e0701f"]}}},
            },
            {
                "mark": {"type": "line", "color": "#858a94", "strokeDash": [5, 4]},
                "data": {"values": [{"x": end, "y": end} for end in (0, max(expected))]},
            },
        ],
    }
