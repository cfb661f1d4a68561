"""Which issue of a day's plan the papers show, so that nobody works from an old one unawares."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Edition:
    date: datetime.date
    version: int
    sent: bool = True  # else its papers are marked as a draft
    truck_links: Mapping[str, str] = field(default_factory=dict)  # whole addresses by truck, for the QR codes
