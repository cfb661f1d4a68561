"""A line for each day, kept up as its record grows, so that years of days are listed and searched at once."""

import datetime
import json
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass

from elv_core.intake.word_matching import folded
from elv_core.model.cars import Car
from elv_core.office.days.record import Figures
from elv_core.office.entries import DayKey
from elv_core.storage.codec import from_json
from elv_core.storage.names import Names

_MATCHES = "FROM search_words WHERE day = days.id AND instr(words, :words)"
_WANTED = f"""(version IS NOT NULL OR name != '' OR EXISTS (SELECT 1 FROM stays WHERE day = days.id))
    AND date BETWEEN :first AND :last
    AND (:words = '' OR instr(replace(date, '-', ''), :words) OR EXISTS (SELECT 1 {_MATCHES}))"""


@dataclass(frozen=True)
class Summary:
    key: DayKey
    name: str  # of its list
    version: int | None  # the current one
    sent: int | None
    figures: Figures | None  # of the version sent, else of the current one
    matches: tuple[str, ...]  # the cars and lists that a search found


@dataclass(frozen=True)
class Search:
    """`words` is part of a date, a list's name, a dealer, a vehicle, a VIN, a plate or a stock number."""

    words: str = ""
    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max

    @property
    def values(self) -> dict[str, str]:
        return {"words": _bare(self.words), "first": self.first.isoformat(), "last": self.last.isoformat()}


def find(connection: sqlite3.Connection, names: Names, search: Search, limit: int, offset: int) -> list[Summary]:
    query = f"""SELECT date, yard, name, version, sent, figures,
        (SELECT json_group_array(DISTINCT label) {_MATCHES} AND :words != '')
        FROM days WHERE {_WANTED} ORDER BY date DESC, yard DESC LIMIT :limit OFFSET :offset"""
    found = connection.execute(query, {**search.values, "limit": limit, "offset": offset})
    return [
        Summary(
            DayKey(datetime.date.fromisoformat(date), names.yard(yard)),
            name,
            version,
            sent,
            figures and from_json(json.loads(figures), Figures),
            tuple(json.loads(matches)),
        )
        for date, yard, name, version, sent, figures, matches in found
    ]


def count(connection: sqlite3.Connection, search: Search) -> int:
    return int(connection.execute(f"SELECT count(*) FROM days WHERE {_WANTED}", search.values).fetchone()[0])


def index(connection: sqlite3.Connection, day_id: int, cars: Iterable[Car] = (), list_name: str = "") -> None:
    described = [(list_name,), *((car.dealer, car.vehicle, car.reference, car.vin, car.plate) for car in cars)]
    given = ([detail for detail in details if detail] for details in described)
    connection.executemany(
        "INSERT OR IGNORE INTO search_words (day, planned, label, words) VALUES (?, 1, ?, ?)",
        [(day_id, " · ".join(details), " ".join(map(_bare, details))) for details in given if details],
    )


def _bare(text: str) -> str:
    """Without case, accents, spaces or dashes, which nobody types the same way twice."""
    return re.sub(r"[\W_]+", "", folded(text))
