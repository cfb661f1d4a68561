"""Columns that only the others can explain: a number before a street, a last name beside a first, a second window."""

import re
import statistics
from dataclasses import replace
from itertools import pairwise

from elv_core.intake.car_list.headings import COLUMNS, GIVES_WAY, LIST
from elv_core.intake.cells import car_traits, numbers, texts
from elv_core.intake.cells.kinds import Kind, share_of
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.cells.times import time_of_day
from elv_core.intake.cells.towns import towns
from elv_core.intake.columns.header import as_typed
from elv_core.intake.columns.recognition import sample
from elv_core.intake.columns.table import Table
from elv_core.intake.word_matching import folded, key, words

_ORDINAL = re.compile(
    r"\d(?:st|nd|rd|re|er|e)?|\b(?:am|pm|matin|apres-midi|avant-midi|morning|afternoon|first|second)\b"
)
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|lun|mar|mer|jeu|ven)(?:s?day|nesday|rsday|di|credi|dredi)?\b")
_NUMBER = re.compile(r"^(?:#|n[o°]\.?|num(?:ber|ero)?\.?)?$|addr|adresse|street|rue|civi")
_UNIT = re.compile(r"\b(?:unite?|app|apt|local|bureau)\b")
_DEAREST_USUAL_TOW = 200  # dollars


def with_neighbours(table: Table) -> Table:
    columns = _Columns(table)
    for settle in (_places, _street_parts, _names, _hours, _second_windows, _vehicle, _doubtful_figures, _needless):
        settle(columns)
    guessed = tuple(heading for heading in table.headings if heading in columns.guessed)
    return replace(table, fields=tuple(columns.fields), guessed=guessed)


class _Columns:
    def __init__(self, table: Table) -> None:
        self.table, self.fields, self.guessed = table, list(table.fields), set(table.guessed)
        self.headings = [as_typed(heading) for heading in table.headings]
        self.values = [sample(table.rows, index) for index in range(len(table.fields))]

    def of(self, *fields: str) -> list[int]:
        return [index for index, held in enumerate(self.fields) if held in fields]

    def guesses(self, *fields: str) -> list[int]:
        return [index for index in self.of(*fields) if self.table.headings[index] in self.guessed]

    def loose(self, *fields: str) -> list[int]:
        """Those that were found by their cells, under a heading that is not known."""
        return [index for index in self.guesses(*fields) if not LIST.meanings(self.headings[index])]

    def free(self, field: str, kinds: Kind) -> list[int]:
        """The unused columns that could hold the field."""
        return [at for at in self.of("") if self.looks(at, kinds) and not LIST.forbids(self.headings[at], field)]

    def beside(self, index: int, *fields: str) -> bool:
        return any(abs(index - other) == 1 for other in self.of(*fields))

    def looks(self, index: int, kinds: Kind) -> bool:
        return share_of(kinds, self.values[index]) >= 0.5

    def take(self, index: int, field: str) -> None:
        self.fields[index] = field
        self.guessed.add(self.table.headings[index])


def _places(columns: _Columns) -> None:
    if not columns.of("address", "postal_code"):  # the postal code is then in the town's cell, or in the dealer's
        for at in columns.of("town", "dealer"):
            if columns.looks(at, Kind.ADDRESS | Kind.LOCALITY) and any(map(codes_in, columns.values[at])):
                columns.take(at, "address")
    codes = {code for at in columns.of("postal_code") for cell in columns.values[at] for code in codes_in(cell)}
    for at in columns.guesses("address") if codes else ():
        own = {code for cell in columns.values[at] for code in codes_in(cell)}
        if own and own.isdisjoint(codes) and not LIST.hint_in(columns.headings[at], "address"):
            columns.take(at, "address" if LIST.is_preferred(columns.headings[at], "address") else "")
    if columns.of("other_address") and not columns.of("address", "postal_code"):
        columns.take(columns.of("other_address")[0], "address")
    if not (columns.of("latitude") and columns.of("longitude")):
        for at in columns.guesses("latitude", "longitude"):
            columns.take(at, "")


def _street_parts(columns: _Columns) -> None:
    streets = [cell for at in columns.of("address") for cell in columns.values[at] if not texts.is_street_number(cell)]
    lacks_numbers = 2 * sum(not re.match(r"\d+[a-zA-Z]?\b", cell) for cell in streets) > len(streets)
    for at in columns.of("", "address", "reference"):
        values, heading = columns.values[at], folded(columns.headings[at])
        follows_street = at > 0 and columns.fields[at - 1] in ("address", "street_number", "address_2", "apartment")
        are_numbers = values and all(map(texts.is_street_number, values))
        counts_lines = values == [str(number) for number in range(1, len(values) + 1)]
        if lacks_numbers and are_numbers and not counts_lines and _NUMBER.search(heading):
            if columns.beside(at, "address") and not columns.of("street_number"):
                columns.take(at, "street_number")
        elif not follows_street or (columns.fields[at] and len(values) == len(columns.table.rows) > 1):
            continue
        elif _UNIT.search(heading) and all(len(cell) < 5 for cell in values) and not columns.of("apartment"):
            columns.take(at, "apartment")
        elif at in columns.free("town", Kind.NAME) and not columns.of("town") and "," not in "".join(streets):
            columns.take(at, "town" if towns(values[0]) else "")


def _names(columns: _Columns) -> None:
    for at in columns.guesses("dealer") if columns.of("first_name") else ():
        if (
            key(columns.headings[at]).startswith(("nom", "name"))
            and columns.beside(at, "first_name")
            and not columns.looks(at, Kind.BUSINESS)
        ):
            for other in columns.of("contact"):
                columns.take(other, "")
            columns.take(at, "contact")
        elif at in columns.loose("dealer") and not columns.looks(at, Kind.BUSINESS):
            columns.take(at, "")
    for at in columns.loose("dealer") if columns.of("contact") else ():
        is_one_person = len(set(columns.values[at])) == 1 and not columns.looks(at, Kind.BUSINESS)
        if (
            is_one_person
            and len(columns.table.rows) > 1
            and len(set(columns.table.column("postal_code") or columns.table.column("address"))) > 1
        ):
            columns.take(at, "")  # the same owner at several places is the office's own salesperson
    if columns.of("dealer") and all(row.cells[columns.of("dealer")[0]] for row in columns.table.rows):
        for at in columns.of("first_name", "contact"):
            columns.take(at, "")
    elif not columns.of("dealer", "first_name"):
        # With no other clue, a column of people stands near the address or the phone, and seldom repeats itself.
        people = [
            at
            for at in columns.free("dealer", Kind.NAME | Kind.BUSINESS)
            if columns.beside(at, "address", "street_number", "postal_code", "phone", "email")
            and all(" " in cell or at == 0 for cell in columns.values[at])
            and 2 * len(set(columns.values[at])) > len(columns.values[at])
        ]
        for at in (columns.of("contact") or people)[:1]:
            columns.take(at, "dealer")


def _hours(columns: _Columns) -> None:
    for start, end in pairwise(range(len(columns.fields))):
        shared = " ".join(set(words(columns.headings[start])) & set(words(columns.headings[end])))
        are_times = all(columns.looks(at, Kind.TIME | Kind.NUMBER) for at in (start, end))
        is_free = not columns.fields[start] and end in (*columns.of(""), *columns.guesses("closes"))
        if is_free and are_times and LIST.hint_in(shared, "closed") and not columns.of("closed_from"):
            columns.take(start, "closed_from")  # "Lunch start", "Lunch end"
            columns.take(end, "closed_until")
    times = columns.free("opens", Kind.TIME)
    for at in times:
        if at + 1 in times and not columns.of("opens", "closes", "window") and _runs_forward(columns.table, at):
            columns.take(at, "opens")
            columns.take(at + 1, "closes")
    for at in columns.loose("opens", "closes") if not (columns.of("opens") and columns.of("closes")) else ():
        if columns.looks(at, Kind.MOMENT | Kind.CLOCK) and not LIST.is_preferred(columns.headings[at]):
            columns.take(at, "")  # alone, it is mostly the time of a sale or a message, or an amount


def _second_windows(columns: _Columns) -> None:
    """Their headings differ only as "Start 1" and "Start 2" do, or "Ouverture AM" and "Ouverture PM"."""
    alike = {}
    for field in ("opens", "closes", "window"):
        stems = {_stem(columns.headings[at]) for at in columns.of(field)}
        alike[field] = [
            at for at in columns.of(field, "") if _stem(columns.headings[at]) in stems and _may_be(columns, at, field)
        ]
    if len(alike["opens"]) != len(alike["closes"]):
        del alike["opens"], alike["closes"]
    for field, indices in alike.items():
        if len(indices) > 1 and len({_stem(columns.headings[at]) for at in indices}) == 1:
            for at in indices:
                columns.take(at, field if at == indices[0] else f"{field}_2")


def _may_be(columns: _Columns, index: int, field: str) -> bool:
    return not columns.values[index] or COLUMNS[field].share_accepted(columns.values[index]) >= 0.5


def _stem(heading: str) -> str:
    return key(_ORDINAL.sub("", folded(heading).replace("_", " ")))


def _runs_forward(table: Table, index: int) -> bool:
    pairs = [row.cells[index : index + 2] for row in table.rows[:60]]
    try:
        return all(time_of_day(start) < time_of_day(end) for start, end in pairs if start and end)
    except ValueError:
        return False


def _vehicle(columns: _Columns) -> None:
    for at in columns.free("year", Kind.YEAR):
        if not columns.of("year") and columns.beside(at, "make", "model", "vehicle"):
            columns.take(at, "year")
    for at in columns.of(""):
        heading, answers = folded(columns.headings[at]), set(map(car_traits.has_its_wheels, columns.values[at]))
        is_of_wheels = re.search("wheels|roues", heading) and not re.search(
            "driv|motri|miss|manqu|allo|mag|hiver|winter|sans|without|\\bnot?\\b", heading
        )
        are_words = not columns.looks(at, Kind.MARK)  # a yes that was not taken had a heading that may turn it round
        if is_of_wheels and are_words and answers and None not in answers and not columns.of("towable"):
            columns.take(at, "towable")


def _doubtful_figures(columns: _Columns) -> None:
    """Beside a make and a model, a bare "Price" of some hundreds is what the car was bought for."""
    describes_cars = columns.of("vehicle", "make", "model", "vin")
    for at in columns.guesses("broker_price"):
        amounts = [
            numbers.price_if_any(cell) or 0 for cell in columns.values[at] if COLUMNS["broker_price"].accepts(cell)
        ]
        usual = statistics.median(amounts or [0])
        names_a_tow = LIST.hint_in(columns.headings[at], "broker_price")
        is_loose = at in columns.loose("broker_price")
        if (describes_cars and not names_a_tow and usual >= _DEAREST_USUAL_TOW) or (
            is_loose and not 20 <= usual <= 1000
        ):
            columns.take(at, "")
    for at in columns.guesses("urgent"):  # priority 1 may be the highest or the lowest
        if columns.looks(at, Kind.NUMBER) or "1" in columns.values[at]:
            columns.take(at, "")


def _needless(columns: _Columns) -> None:
    for at in columns.guesses(*GIVES_WAY):
        better = GIVES_WAY[columns.fields[at]]
        if any(columns.values[other] and other not in columns.guesses(better) for other in columns.of(better)):
            columns.take(at, "")
    # Hours that only their cells gave away add nothing to named ends, and may be another day's.
    for at in columns.guesses("window") if columns.of("opens") and columns.of("closes") else ():
        if not LIST.hint_in(columns.headings[at], "window"):
            columns.take(at, "")
    if sum(bool(_WEEKDAY.search(folded(heading))) for heading in columns.headings) > 1:  # a column for each day
        for at in columns.loose("window"):
            columns.take(at, "")
    if any(columns.looks(at, Kind.MOMENT) for at in columns.of("opens")):  # "Date scheduled" is then that of the call
        for at in columns.loose("date"):
            columns.take(at, "")
    for at in columns.guesses("condition") if columns.of("towable", "not_towable") else ():
        columns.take(at, "")
