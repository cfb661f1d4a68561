"""Blotting sellers out of any stored value. It works on the JSON, so that the forms of older releases are covered too.

A value is first shown to `learn`, for the names, addresses and numbers to look for in free text.
"""

import datetime
import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from elv_core.dealers.book import spelling
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.language import LANGUAGES, _, speaking
from elv_core.messages.addresses import address_in
from elv_core.model.cars import Place
from elv_core.roads.postal import locate

Json = dict[str, Any]

_BLANK = "…"
_DETAILS = ("address", "phone", "email", "plate")
_FREE_TEXT = {"why", "note", "notes", "message", "warnings", "failures", "error", "list_name"}
_NOT_SELLERS = {"settings", "rates", "shapes", "hired", "truck", "trucks", "broker", "yard"}
# The columns of a list that say nothing of who sold the car. Any other may, even one that was never used.
_IMPERSONAL = {
    *("opens", "closes", "window", "opens_2", "closes_2", "window_2", "closed", "closed_from", "closed_until"),
    *("four_wheel_drive", "size", "towable", "not_towable", "length_m", "cars", "loading_minutes", "date", "last_date"),
    *("urgent", "broker_price", "actual_cost", "collected_by", "broker", "reference", "vehicle", "year", "make"),
    *("model", "colour", "vin"),
}
_AREA = 3  # characters of a postal code
_SHORTEST_MENTION = 3


class Blot:
    """Of some sellers, by name and postal code; or with none given, of all whose cars are dated `before` a day.

    `others` are the sellers who stay, and whose like names and shared numbers are left alone.
    """

    def __init__(
        self,
        sellers: Iterable[tuple[str, str]] = (),
        others: Collection[Json] = (),
        before: datetime.date | None = None,
        car_ids: Collection[int] = (),
    ) -> None:
        self.sellers = set(sellers)  # all that were met, by name as typed and postal code
        self.details: set[str] = set()
        self.priced: set[str] = set()  # the brokers' postal prefixes
        self.had_exact_place = False
        self._is_for_all, self._before, self._car_ids = not self.sellers, before, set(car_ids)
        self._names = {spelling(name) for name, _code in self.sellers}
        self._namesakes = {(spelling(car["dealer"]), car.get("postal_code", "")) for car in others}
        self._other_names = {car["dealer"] for car in others if spelling(car["dealer"]) not in self._names}
        self._other_details = {_pattern(car[key]) for car in others for key in _DETAILS if car.get(key)}
        self._anonymous = str(_("Anonymous"))
        self._patterns: tuple[re.Pattern[str], ...] | None = None

    def learn(self, value: Any) -> None:
        for found in _dicts(value):
            if "postal_prefix" in found:
                self.priced.add(found["postal_prefix"])
            elif _is_booking(found) and found.get("id") in self._car_ids:
                # What his car was called before a correction is his name too.
                for cells in (found["car"], found.get("listed", {}), found.get("typed", {})):
                    if (name := cells.get("dealer")) and name not in self._other_names:
                        self._names.add(spelling(name))
                        self._learn_car(cells)
            elif self.covers(found):
                self._learn_car(found)

    def covers(self, car: Json) -> bool:
        if not isinstance(name := car.get("dealer"), str):
            return False
        if self._is_for_all:
            return self._before is None or (car.get("date") or "9999") < self._before.isoformat()
        return spelling(name) in self._names and (spelling(name), car.get("postal_code", "")) not in self._namesakes

    def is_in(self, text: str) -> bool:
        """Whether this may be worth blotting."""
        folded = f" {spelling.__wrapped__(text)} "  # past its cache, as this may be a whole list
        return any(f" {name} " in folded for name in self._names if not name.isdecimal()) or self.words(text) != text

    def words(self, text: str) -> str:
        others, names, details = self._compiled()
        text = details.sub(_BLANK, text)
        kept = [found.span() for found in others.finditer(text)]
        return names.sub(lambda name: name[0] if any(a <= name.start() < b for a, b in kept) else self._anonymous, text)

    def over(self, value: Any, *, is_free_text: bool = False) -> Any:
        if isinstance(value, str):
            return self.words(value) if is_free_text else value
        if isinstance(value, list):
            return [self.over(item, is_free_text=is_free_text) for item in value]
        if not isinstance(value, dict):
            return value
        if "template" in value and "fields" in value:
            return value | {"fields": self.over(value["fields"], is_free_text=True)}
        if "headings" in value and "rows" in value:
            return self._table(value)
        if _is_booking(value) and self.covers(value["car"]):
            cells = {key: self._cells(value[key]) for key in ("listed", "typed") if key in value}
            return value | cells | {"car": self._car(value["car"]), "is_forgotten": True}
        if not is_free_text and self.covers(value):
            return self._car(value) if isinstance(value.get("opens"), int) else self._cells(value)
        is_about_his_car = isinstance(value.get("car"), int) and value["car"] in self._car_ids
        if value.get("note") and (self._is_for_all or is_about_his_car):  # a report
            value = value | {"note": ""}
        blotted = {key: self._field(key, item, is_free_text) for key, item in value.items()}
        return _without_roads_to_doors(value, blotted) if "shapes" in value and "problem" in value else blotted

    def _field(self, key: str, value: Any, is_free_text: bool) -> Any:
        if key in _NOT_SELLERS:
            return value
        if key in _DETAILS and isinstance(value, str):  # as for a car that was stranded at his door
            return self._compiled()[2].sub(_BLANK, value)
        return self.over(value, is_free_text=is_free_text or key in _FREE_TEXT)

    def _car(self, car: Json) -> Json:
        code, place = self._coarse(car.get("postal_code", "")), car.get("place")
        if place:
            rounded = Place(round(place["latitude"], 1), round(place["longitude"], 1))
            place = vars((code and locate(code[:_AREA])) or rounded) | {"approximate": True}
        emptied = {key: "" for key in (*_DETAILS, "notes") if key in car}
        return car | emptied | {"dealer": self._anonymous, "postal_code": code, "place": place}

    def _cells(self, cells: Json) -> Json:
        return {column: kept for column, cell in cells.items() if (kept := self._cell(column, cell))}

    def _cell(self, column: str, cell: str) -> str:
        if column == "postal_code":
            return self._coarse(cell)[:_AREA]
        return cell and self._anonymous if column == "dealer" else cell if column in _IMPERSONAL else ""

    def _coarse(self, postal_code: str) -> str:
        """Its area, and as much more as a broker's price hangs on, so that no cost changes."""
        code = postal_code.replace(" ", "").upper()
        length = max([_AREA, *(len(prefix) for prefix in self.priced if code.startswith(prefix))])
        return f"{code[:_AREA]} {code[_AREA:length]}".strip()

    def _table(self, table: Json) -> Json:
        columns, rows, is_his = table["fields"], [], False
        for row in table["rows"]:
            cells = list(zip(columns, row["cells"], strict=False))
            named = dict(cells)
            if named.get("dealer", "").casefold().strip(' "»-.') not in ("", "idem", "ditto") or "dealer" not in named:
                code = next(iter(codes_in(" ".join(row["cells"]))), "")
                whole_name = f"{named.get('first_name', '')} {named.get('dealer', '')}".strip()
                names = (named["dealer"], whole_name) if "dealer" in named else row["cells"]
                is_his = any(self.covers({"dealer": name, "postal_code": code}) for name in names)
            if is_his or (self._is_for_all and self._before is None):
                kept = [self._cell(column, cell) for column, cell in cells]
            else:
                kept = [self._field(column or "notes", cell, False) for column, cell in cells]
            rows.append(row | {"cells": kept})
        # A remark may quote any cell.
        return table | {"rows": rows, "remarks": []} if rows != table["rows"] else table

    def _learn_car(self, car: Json) -> None:
        if car["dealer"] in _anonymous_names():
            return
        address, place = car.get("address", ""), car.get("place")
        self.sellers.add((car["dealer"], car.get("postal_code", "")))
        self.details.update(filter(None, (*(car.get(key) for key in _DETAILS), _street_of(address))))
        if place:
            of_code = locate(car["postal_code"]) if car.get("postal_code") else None
            self.had_exact_place |= of_code is None or of_code.latitude != place["latitude"]
        self._patterns = None

    def _compiled(self) -> tuple[re.Pattern[str], ...]:
        if self._patterns is None:
            names = {name for name, _code in self.sellers if not name.isdecimal()}
            longer = (name for name in self._other_names if any(own in spelling(name) for own in self._names))
            details = {_pattern(text) for text in self.details if len(text) > _SHORTEST_MENTION}
            self._patterns = (
                _any_of(map(_pattern, longer)),
                _any_of(map(_name_pattern, names)),
                _any_of(details - self._other_details),
            )
        return self._patterns


def _anonymous_names() -> Iterator[str]:
    for language in LANGUAGES:
        with speaking(language):
            name = str(_("Anonymous"))
        yield name


def _dicts(value: Any) -> Iterator[Json]:
    if isinstance(value, dict) and "template" not in value:
        yield value
        for key, item in value.items():
            if key != "shapes":
                yield from _dicts(item)
    elif isinstance(value, list):
        for item in value:
            yield from _dicts(item)


def _is_booking(value: Json) -> bool:
    return "moves" in value and isinstance(value.get("car"), dict)


def _street_of(address: str) -> str:
    """The number and the street, without the town."""
    return street[0] if (street := re.match(r"\d+\w?,? [^,]{4,}", address)) else ""


def _pattern(text: str) -> str:
    """However it is spaced, punctuated or capitalized."""
    if not re.search(r"[^\W\d]", text) and (number := address_in("sms", text)):
        return r"(?:\+?1\W{0,2})?\(?" + r"\W{0,3}".join(number[-10:])
    words = re.findall(r"\w+", text)
    spellings = {r"[\W_]+".join(map(re.escape, own)) for own in (words, spelling(text).split()) if own}
    return f"(?i:{'|'.join(sorted(spellings))})"


def _name_pattern(name: str) -> str:
    """A single word may be a common one, so its capitals count."""
    return _pattern(name) if " " in name else "|".join(map(re.escape, (name, name.upper(), name.title())))


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    longest_first = sorted(patterns, key=len, reverse=True)
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(longest_first)})(?![^\W_])" if longest_first else "(?!)")


def _without_roads_to_doors(before: Json, after: Json) -> Json:
    """A plan's drawn roads end at the door. Its distances are kept apart, and stay."""
    pairs = zip(before["problem"]["cars"], after["problem"]["cars"], strict=True)
    moved = {node for node, (was, now) in enumerate(pairs) if was.get("place") != now.get("place")}
    return after | {"shapes": [shape for shape in before["shapes"] if not moved.intersection(shape[:2])]}
