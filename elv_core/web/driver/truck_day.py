"""All that a phone is told of its truck's day. It holds every language, so that the switch works with no signal."""

import hashlib
import json
from typing import Any

from elv_core.exports.itinerary.truck_colours import truck_colours
from elv_core.language import LANGUAGES, _, speaking
from elv_core.office import Day
from elv_core.office.days.news import news_for_driver
from elv_core.web.driver.steps import steps_of


def truck_day(day: Day, truck: str, seen: int | None = None) -> dict[str, Any]:
    """Its news is what changed since the version `seen`, or else since the one sent before."""
    assert day.outcome
    outcome, sent = day.outcome, [version.number for version in day.sent_versions]
    version, since = sent[-1], seen if seen is not None and seen in sent else sent[-2:][0]
    views = {}
    for language in LANGUAGES:
        with speaking(language):
            views[language] = {
                "edition": _("{date:EEE d MMM y}, version {number}", date=day.key.date, number=version),
                "newsTitle": _("Changed in version {number}", number=version),
                "news": news_for_driver(truck, day.versions[since], day.versions[version], day),
                "steps": json.loads(json.dumps(steps_of(day, truck), default=vars)),
            }
    colour = truck_colours(outcome.plan.problem.settings).get(truck)
    shown = {
        "key": _digest([day.link, day.setup.names.to_ids.truck(truck)]),
        "truck": truck,
        "colour": colour and colour.fill,
        "version": version,
        "since": since,
        "views": views,
    }
    return {**shown, "stamp": _digest(shown), "madeAt": 1000 * day.now.timestamp()}


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]
