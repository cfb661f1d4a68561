"""Numbers, prices, lengths and coordinates, with a decimal point or a decimal comma.

Like every parser here, each takes a cell's text and raises a ValueError whose message follows that text.
"""

import math
import re
from functools import lru_cache

from elv_core.intake.word_matching import folded, words
from elv_core.language import _
from elv_core.limits import MAX_CARS_A_DAY, MAX_DOLLARS
from elv_core.model.units import MINUTES_A_DAY, dollars

_LONGEST_LOADING = 3 * 60
_PLAIN = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"([-+]?[0-9]{1,3}([ ,.'])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_CURRENCY = re.compile(r"\$ ?(?:cad?|can)\b|\b(?:ca|can|c) ?\$|cad|dollars?|\$")
_TAXES = r"(?:tax(?:es?)?|txs?|tps|tvq|tvh|gst|qst|hst|pst)\.?(?: ?(?:[/+&,-]|et|and) ?(?:tvq|qst|pst))?"
_TERMS = re.compile(
    rf"(?: ?[(,]? ?(?:(?:\+|plus|avant|av\.|before|hors|excl\.?) ?(?:les |applicable )?"
    rf"{_TAXES}(?: applicables?)?|{_TAXES} (?:en sus|extra)|h\.?t\.?|"
    r"(?:/|par |per ) ?(?:auto|car|voiture|vehicule|vehicle|unite|ch\.?)|ch\.?|chacune?|chaque|each|ea\.?)\)?)+$"
)
_WITH_TAXES = re.compile(rf"{_TAXES} ?(?:incl|compris|in\b)|(?:incl\w*\.?|avec|with) {_TAXES}|\bttc\b")
_NO_PRICE = re.compile(
    r"[$ ]*-[$ ]*|aucun|none|(?:pas de|aucun) prix|no (?:price|quote)|tb[acd]|"
    r"a (?:venir|confirmer|determiner)|inconnu|unknown|sur demande|(?:up)?on request"
)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_LENGTH_UNITS = {
    **{unit: unit for unit in _METRES},
    **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("feet", "pi", "pieds", "'"), "ft"),
    **dict.fromkeys(("inches", "po", "pouces", '"'), "in"),
}
_DEGREES = re.compile(
    r"([-+]?[\d.,]+) ?°? ?(?:([\d.,]+) ?['\u2032] ?(?:([\d.,]+) ?(?:\"|''|\u2032\u2032))?)? ?([nsewo])?"
)


def number(text: str) -> float:
    figure = folded(text).replace("−", "-")
    value = math.nan
    if _PLAIN.fullmatch(figure):
        value = float(figure.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(figure):
        value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    if not math.isfinite(value):
        raise ValueError(_("is not a number."))
    return value


def includes_taxes(text: str) -> bool:
    """Whether a cell or a heading says so."""
    return _WITH_TAXES.search(folded(text)) is not None


def price(text: str) -> float:
    if includes_taxes(text):
        raise ValueError(_("includes taxes. Write the price before taxes, as the trucks’ costs are."))
    figure = _CURRENCY.sub("", _TERMS.sub("", folded(text))).strip()
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", figure) and text.startswith("$"):
        figure = figure.replace(",", "")
    elif re.fullmatch(r"[1-9]\d{0,2},\d{3}|[1-9]\.\d{3}", figure):
        whole, decimal = re.sub("[.,]", "", figure), number(figure)
        raise ValueError(_("can be read in two ways. Write {whole} or {decimal:.2f}.", whole=whole, decimal=decimal))
    try:
        amount = number(re.sub(r"^\((.*)\)$", r"-\1", figure).replace("- ", "-"))
    except ValueError:
        raise ValueError(_("is not a price. Write dollars, as in 65 or 80.50.")) from None
    if amount < 0:
        raise ValueError(_("is below zero. Write a price of $0 or more."))
    if amount > MAX_DOLLARS:
        raise ValueError(_("is above the limit of {most}. Check the price.", most=dollars(MAX_DOLLARS, cents=False)))
    return abs(amount)


@lru_cache(maxsize=4096)
def price_if_any(text: str) -> float | None:
    return None if _NO_PRICE.fullmatch(folded(text)) else price(text)


def car_count(text: str) -> int:
    count = number(re.sub(r" ?(?:cars?|autos?|voitures?|vehicules?|x)$", "", folded(text)))
    if not (count.is_integer() and 1 <= count <= MAX_CARS_A_DAY):
        raise ValueError(_("is not a number of cars. Write a whole number from 1 to {most:,}.", most=MAX_CARS_A_DAY))
    return int(count)


def minutes(text: str) -> float:
    """A length of time: 25, 25 min, 0:25 or 1 h 30."""
    figure = re.sub(r" ?(?:minutes?|mins?|mn|m)\.?$", "", folded(text))
    if match := re.fullmatch(r"(\d) ?[:h] ?([0-5]\d)?(?::([0-5]\d))?", figure):
        return 60 * int(match[1]) + int(match[2] or 0) + int(match[3] or 0) / 60
    if re.fullmatch(r"0\d:[0-5]\d(?::[0-5]\d)?", figure):
        return minutes(figure[1:])
    if not _PLAIN.fullmatch(figure) or number(figure) < 0:
        raise ValueError(_("is not a number of minutes. Write it as in 25."))
    return number(figure)


def loading_minutes(text: str) -> int:
    duration = minutes(text)
    if duration > _LONGEST_LOADING and (re.search("[:h]", text.lower()) or re.fullmatch(r"0\d{3}", text)):
        raise ValueError(_("looks like a time of day, not a loading time. Write whole minutes, as in 25."))
    if 0 < duration < 1 or duration > MINUTES_A_DAY:
        raise ValueError(_("is not a loading time. Write whole minutes, as in 25."))
    return math.ceil(duration)


def kilometres(text: str) -> float:
    km = number(folded(text).removesuffix("km").strip())
    if km < 0:
        raise ValueError(_("is below zero. Write a distance in km."))
    return km


def length_m(text: str, heading: str = "") -> float:
    """The unit is the cell's, else the heading's, else metres or millimetres, which cannot be confused."""
    match = re.fullmatch(r"([\d ,.]+?) ?([a-z'\"]*)", folded(text))
    if match and (not match[2] or match[2] in _LENGTH_UNITS):
        units = {_LENGTH_UNITS[word] for word in words(heading) if word in _LENGTH_UNITS}
        of_heading = units.pop() if len(units) == 1 else None
        unit = _LENGTH_UNITS.get(match[2]) or of_heading
        figure = number(match[1])
        metres = round(figure * _METRES[unit or ("mm" if figure > 1000 else "m")], 6)
        if 2 <= metres <= 8:
            return metres
    raise ValueError(_("is not the length of a car. Write metres, as in 4.5, or add the unit: 178 in, 15 ft."))


def latitude(text: str) -> float:
    return _degrees(text, 90)


def longitude(text: str) -> float:
    return _degrees(text, 180)


def coordinates(text: str) -> tuple[float, float]:
    """Latitude and longitude in one cell, as copied from a map, or a link to that spot."""
    if link := re.fullmatch(r"https?://\S*?[@=/](-?\d+\.\d+)(?:,|%2[cC])\+?(-?\d+\.\d+)\S*", text):
        return latitude(link[1]), longitude(link[2])
    pair = text.strip("()[] ")
    for separator in (r"\s*;\s*", r",\s+", r"(?<=[NSns])\s+", r"\s+", ","):
        if len(halves := re.split(separator, pair)) == 2:
            return latitude(halves[0]), longitude(halves[1])
    raise ValueError(_("is not a latitude and a longitude. Write them as in 45.58, -73.81."))


def _degrees(text: str, most: int) -> float:
    if match := _DEGREES.fullmatch(folded(text).replace("−", "-")):
        degrees, arc_minutes, seconds = (abs(number(part or "0")) for part in match.groups()[:3])
        degrees += arc_minutes / 60 + seconds / 3600
        if degrees <= most:
            return -degrees if match[1].startswith("-") or match[4] in ("s", "w", "o") else degrees
    raise ValueError(_("is not a number of degrees from -{most} to {most}. Write it as in 45.58 or -73.81.", most=most))
