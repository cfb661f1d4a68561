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
_NUMBERED = re.compile(r"\d+[a-dA-D]?\b")  # 12e Avenue is not
_WHEELS = re.compile("wheels|roues")
_OTHER_WHEELS = re.compile(r"driv|motri|miss|manqu|allo|mag|hiver|winter|sans|without|\bnot?\b")
_TOW_DOLLARS = (20, 1_000)
_DEAREST_USUAL_TOW = 200


def with_neighbours(table: Table) -> Table:
    columns = _Columns(table)
    steps = (
        _places,
        _street_number,
        _after_the_street,
        _false_dealers,
        _people,
        _hours,
        _second_windows,
        _year,
        _wheels,
    )
    for settle in (*steps, _doubtful_figures, _needless_guesses):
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

    def leave(self, *indices: int) -> None:
        for index in indices:
            self.fields[index] = ""


def _places(columns: _Columns) -> None:
    if not columns.of("address", "postal_code"):  # the postal code is then in the town's cell, or in the dealer's
        for at in columns.of("town", "dealer"):
            if columns.looks(at, Kind.ADDRESS | Kind.LOCALITY) and any(map(codes_in, columns.values[at])):
                columns.take(at, "address")
    codes = {code for at in columns.of("postal_code") for cell in columns.values[at] for code in codes_in(cell)}
    for at in columns.guesses("address") if codes else ():
        own = {code for cell in columns.values[at] for code in codes_in(cell)}
        is_vouched_for = LIST.hint_in(columns.headings[at], "address") or LIST.is_preferred(
            columns.headings[at], "address"
        )
        if own and own.isdisjoint(codes) and not is_vouched_for:
            columns.leave(at)
    if columns.of("other_address") and not columns.of("address", "postal_code"):
        columns.take(columns.of("other_address")[0], "address")
    if not (columns.of("latitude") and columns.of("longitude")):
        columns.leave(*columns.guesses("latitude", "longitude"))


def _street_number(columns: _Columns) -> None:
    """Figures beside a street that has none: under a heading such as "No", or else just before it."""
    streets = [cell for at in columns.of("address") for cell in columns.values[at] if not texts.is_street_number(cell)]
    if columns.of("street_number") or 2 * sum(bool(_NUMBERED.match(cell)) for cell in streets) >= len(streets):
        return
    figures = [
        at for at in columns.of("", "address") if columns.beside(at, "address") and _are_doors(columns.values[at])
    ]
    named = [at for at in figures if _NUMBER.search(folded(columns.headings[at]))]
    before = [at for at in figures if at and at + 1 in columns.of("address")]
    for at in (named or before)[:1]:
        columns.take(at, "street_number")


def _are_doors(values: list[str]) -> bool:
    counts_lines = values == [str(number) for number in range(1, len(values) + 1)]
    return not counts_lines and all(map(texts.is_street_number, values))


def _after_the_street(columns: _Columns) -> None:
    has_towns = any("," in cell for at in columns.of("address") for cell in columns.values[at])
    for at in columns.of("", "reference"):
        values = columns.values[at]
        is_stock_number = columns.fields[at] and len(values) == len(columns.table.rows) > 1  # every car has one
        if is_stock_number or at - 1 not in columns.of("address", "street_number", "address_2", "apartment"):
            continue
        if _UNIT.search(folded(columns.headings[at])) and all(len(cell) < 5 for cell in values):
            columns.take(at, "" if columns.of("apartment") else "apartment")
        elif at in columns.free("town", Kind.NAME) and not (has_towns or columns.of("town")) and towns(values[0]):
            columns.take(at, "town")


def _false_dealers(columns: _Columns) -> None:
    """A "Nom" beside "Prénom" is a last name, and one "Owner" at many places is the office's own salesperson."""
    places = set(columns.table.column("postal_code") or columns.table.column("address"))
    for at in columns.guesses("dealer"):
        if columns.looks(at, Kind.BUSINESS):
            continue
        is_everywhere = len(set(columns.values[at])) == 1 < len(places)
        if key(columns.headings[at]).startswith(("nom", "name")) and columns.beside(at, "first_name"):
            columns.leave(*columns.of("contact"))
            columns.take(at, "contact")
        elif at in columns.loose("dealer") and (columns.of("first_name") or (columns.of("contact") and is_everywhere)):
            columns.leave(at)


def _people(columns: _Columns) -> None:
    """A person's name serves only where the dealer has none."""
    if any(all(row.cells[at] for row in columns.table.rows) for at in columns.of("dealer")):
        columns.leave(*columns.of("first_name", "contact"))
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
            columns.leave(at)  # alone, it is mostly the time of a sale or a message, or an amount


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


def _year(columns: _Columns) -> None:
    for at in columns.free("year", Kind.YEAR):
        if not columns.of("year") and columns.beside(at, "make", "model", "vehicle"):
            columns.take(at, "year")


def _wheels(columns: _Columns) -> None:
    """Counted or described. A yes or a no that was not taken had a heading that may turn it round."""
    for at in columns.of(""):
        heading, answers = folded(columns.headings[at]), set(map(car_traits.has_its_wheels, columns.values[at]))
        is_about_them = (
            _WHEELS.search(heading) and not _OTHER_WHEELS.search(heading) and not columns.looks(at, Kind.MARK)
        )
        if is_about_them and answers and None not in answers and not columns.of("towable"):
            columns.take(at, "towable")


def _doubtful_figures(columns: _Columns) -> None:
    """Beside a make and a model, a bare "Price" of some hundreds is what the car was bought for."""
    describes_cars = columns.of("vehicle", "make", "model", "vin")
    for at in columns.guesses("broker_price"):
        amounts = [
            numbers.price_if_any(cell) or 0 for cell in columns.values[at] if COLUMNS["broker_price"].accepts(cell)
        ]
        usual = statistics.median(amounts or [0])
        is_purchase = (
            describes_cars and usual >= _DEAREST_USUAL_TOW and not LIST.hint_in(columns.headings[at], "broker_price")
        )
        if is_purchase or (at in columns.loose("broker_price") and not _TOW_DOLLARS[0] <= usual <= _TOW_DOLLARS[1]):
            columns.leave(at)
    for at in columns.guesses("urgent"):  # priority 1 may be the highest or the lowest
        if columns.looks(at, Kind.NUMBER) or "1" in columns.values[at]:
            columns.leave(at)


def _needless_guesses(columns: _Columns) -> None:
    for at in columns.guesses(*GIVES_WAY):
        better = GIVES_WAY[columns.fields[at]]
        if any(columns.values[other] and other not in columns.guesses(better) for other in columns.of(better)):
            columns.leave(at)
    if columns.of("opens") and columns.of("closes"):  # other hours may then be anything's
        columns.leave(*(at for at in columns.guesses("window") if not LIST.hint_in(columns.headings[at], "window")))
    if sum(bool(_WEEKDAY.search(folded(heading))) for heading in columns.headings) > 1:  # a column for each day
        columns.leave(*columns.loose("window"))
    if any(columns.looks(at, Kind.MOMENT) for at in columns.of("opens")):  # "Date scheduled" is then that of the call
        columns.leave(*columns.loose("date"))
    if columns.of("towable", "not_towable"):
        columns.leave(*columns.guesses("condition"))
