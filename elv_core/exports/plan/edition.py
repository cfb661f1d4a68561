"""Which issue of a day's plan the papers show, so that nobody works from an old one unawares."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from elv_core.exports.itinerary.sentences import day_name
from elv_core.language import Language, _
from elv_core.model.problem import Problem
from elv_core.model.units import long_date


@dataclass(frozen=True)
class Edition:
    date: datetime.date
    version: int
    sent: bool = True  # else its papers are marked as a draft
    truck_links: Mapping[str, str] = field(default_factory=dict)  # whole addresses by truck, for the QR codes
    broker_links: Mapping[str, str] = field(default_factory=dict)
    # By truck and by broker, as the office has them now. They win over those that the plan was made with.
    driver_languages: Mapping[str, Language | None] = field(default_factory=dict)
    broker_languages: Mapping[str, Language] = field(default_factory=dict)


def dateline(problem: Problem, edition: Edition | None) -> str:
    """A plan that belongs to no working day has only its list's date, if that."""
    if edition is None:
        return day_name(problem)
    if edition.sent:
        return _("{date}, version {version}", date=long_date(edition.date), version=edition.version)
    return _("{date}, version {version}: a draft, not sent", date=long_date(edition.date), version=edition.version)
