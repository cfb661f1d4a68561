"""Which vehicle a text names: "2009 Civic grise", "HOND CIVIC", "TOYOT COROL", "Mazda 3", "F150".

Too small is the dangerous mistake. So a text that fits several models, years or bodies gets the longest of them, and
one that fits only loosely gets nothing.
"""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from elv_core.model.cars import Size
from elv_core.vehicles.table import Generation, Model, full_year, makes

_YEAR = re.compile(
    r"(?<![\d#$-])(?<!\b[bs])(?:19[5-9]|20[0-4])\d(?!\d| ?(?:km|lbs?|kg|\$))|(?<=[a-z\d]{2}-)(?:19|20)\d\d\b"
)
_SHORT_YEAR = re.compile(r"(?<=['’])\d\d\b|^[0129]\d(?= [a-z])|(?<= )0\d(?![^ ,])")
_FOUR_DRIVEN = re.compile(r"\b(?:4 ?[x×] ?4|4wd|awd|4rm|quattro|4matic|4motion|integrale?|4 roues motrices)\b|xdrive")
_TWO_DRIVEN = re.compile(r"\b(?:4 ?[x×] ?2|2 ?[x×] ?4|2wd|fwd|rwd|2rm|traction avant|propulsion|2 roues motrices)\b")
_HATCHBACK = re.compile(r"\b(?:hatch(?:back)?|hayon|hb|3 ?-?(?:portes|doors?|dr))\b")
# Numbers that would pass for a model: "Mazda 2 portes", "Mazda 2.3L".
_MEASURES = re.compile(
    r"\b\d+ ?-?(?:portes?|ptes?|doors?|dr|cyl\w*|places|pass\w*gers|vitesses|speed)\b|\b[1-8]\.\d(?:l\b)?"
)
_COLOURS = (
    "black white grey gray silver red blue green brown beige gold yellow orange purple tan burgundy maroon dark light "
    "noir noire blanc blanche gris grise argent argente argentee rouge bleu bleue vert verte brun brune dore doree "
    "jaune mauve bourgogne charcoal fonce foncee pale"
)
_PADDING = "auto car voiture vehicule vehicle une un the old vieux vieille class classe serie sedan berline suv vus"
_NOISE = frozenset(f"{_COLOURS} {_PADDING}".split())
_EVERYDAY_WORDS = frozenset({"cube", "metro", "sky", "sti"})  # models only beside their make: a cube is also a truck
_LONGEST_NAME = 4  # in words
_SHORTEST_STUB = 4  # letters of a name that a registry has cut short
_ALIKE = 0.82  # one slip in six letters
_YEARS_BEYOND = 1  # a list's year may be that of the first registration

_Names = dict[str, list[Model]]


@dataclass(frozen=True)
class Vehicle:
    make: str = ""
    model: str = ""  # as the table names it, or else as typed
    year: int | None = None
    length_cm: int | None = None  # None if the table does not know it
    is_always_4x4: bool = False
    said_4x4: bool | None = None  # where the text itself says AWD or FWD
    is_hatchback: bool = False  # and the table tells this model's bodies apart

    @property
    def name(self) -> str:
        """The same for every year, colour and spelling. Empty if the text names no model."""
        return " ".join(filter(None, (self.make, self.model, "hatchback" * self.is_hatchback))) if self.model else ""

    @property
    def names_a_model(self) -> bool:
        """A make alone, or one word such as "Truck", says nothing of the next car that is called so."""
        return " " in self.name

    @cached_property
    def key(self) -> str:
        return _key(self.name)

    @property
    def size(self) -> Size | None:
        return Size.of_length(self.length_cm / 100) if self.length_cm else None


@lru_cache(maxsize=20_000)
def recognise(text: str) -> Vehicle:
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:200].casefold())).strip()
    years = [int(year) for year in _YEAR.findall(text)] or [full_year(year) for year in _SHORT_YEAR.findall(text)]
    said_4x4 = True if _FOUR_DRIVEN.search(text) else False if _TWO_DRIVEN.search(text) else None
    says_hatchback = bool(_HATCHBACK.search(text))
    for pattern in (_YEAR if _YEAR.search(text) else _SHORT_YEAR, _FOUR_DRIVEN, _TWO_DRIVEN, _HATCHBACK, _MEASURES):
        text = pattern.sub(" ", text)
    words = [word for word in _words(text) if word not in _NOISE]
    named_makes, start, end = _make_in(words)
    models = _models_of(named_makes, words, start, end) if named_makes else _models_alone(words)
    if models and (other := _make_in(words[end + 1 :]))[0]:  # a row of two cars
        models = _distinct([*models, *_models_of(other[0], words[end + 1 :], other[1], other[2])])
    year = years[0] if len(set(years)) == 1 else None
    models = [model for model in models if _generations(model, year)] or models
    generations = [generation for model in models for generation in _generations(model, year)]
    if not models:
        make = named_makes[0] if len(named_makes) == 1 else ""
        typed = [*words[:start], *words[end:]] if make else words
        return Vehicle(make, " ".join(typed).title(), year, said_4x4=said_4x4)
    is_hatchback = says_hatchback and any(one.hatchback_cm for model in models for one in model.generations)
    lengths = [(is_hatchback and one.hatchback_cm) or one.length_cm for one in generations]
    return Vehicle(
        models[0].make,
        " / ".join(model.names[0] for model in models),
        year,
        max(lengths, default=None),
        bool(generations) and all(one.is_always_4x4 for one in generations),
        said_4x4,
        is_hatchback,
    )


def _generations(model: Model, year: int | None) -> Sequence[Generation]:
    """A name may come back on a shorter car, so a year that the table lacks gets no length, unless all are large."""
    if year is None:
        return model.generations
    for beyond in range(_YEARS_BEYOND + 1):
        if near := [one for one in model.generations if one.years_from(year) <= beyond]:
            return near
    return model.generations if all(one.size is Size.LARGE for one in model.generations) else ()


def _make_in(words: Sequence[str]) -> tuple[tuple[str, ...], int, int]:
    """The makes that the first name of one may mean, and the words that it spans."""
    for start in range(len(words)):
        for end in (start + 2, start + 1):
            if end <= len(words) and (named := _makes_by_stub().get("".join(words[start:end]))):
                return named, start, end
    if words and words[0] not in _names(()) and (alike := _alike(words[0], None)):
        return _makes_by_stub()[alike[0]], 0, 1
    return (), 0, 0


def _models_of(named_makes: tuple[str, ...], words: Sequence[str], start: int, end: int) -> list[Model]:
    names, after = _names(named_makes), words[end:]
    # In "Mazda 3 GT 6" the last number is no Mazda 6.
    found = [(key, at) for key, at in _spotted(words, names) if at == end or _stands_alone(key)]
    models = [model for key, __ in found if key != "".join(words[start:end]) for model in names[key]]
    for count in range(min(len(after), _LONGEST_NAME), 0, -1):
        if len(stub := "".join(after[:count])) >= _SHORTEST_STUB and (count > 1 or not models):
            longer = _starting_with(stub, named_makes)  # "Santa Fe Spo", "Grand Carav"
            if longer and stub not in names:
                return _distinct([*longer, *models])
    if not models and after:
        models = _like(after, named_makes)
    # "Ram" and "Smart" are models too, and "Genesis" a Hyundai.
    return _distinct(models or [model for key, __ in found for model in names[key]]) or _also_a_model(words, start)


def _also_a_model(words: Sequence[str], start: int) -> list[Model]:
    return _models_alone(words) if start == 0 and words[0] in _names(()) else []


def _models_alone(words: Sequence[str]) -> list[Model]:
    """The model must come first: after another word, it may be a namesake from a make that the table lacks."""
    names = _names(())
    found = [(key, at) for key, at in _spotted(words, names) if _stands_alone(key)]
    if found and found[0][1] == 0:
        return _distinct(model for key, __ in found for model in names[key])
    if len(words) == 1 and len(words[0]) > _SHORTEST_STUB and words[0] != "sport":
        return _starting_with(words[0], ()) or _like(words, ())
    return []


def _spotted(words: Sequence[str], names: _Names) -> Iterator[tuple[str, int]]:
    """Each name in the words, the longest where they overlap, with the position of its first word."""
    at = 0
    while at < len(words):
        ends = range(min(len(words), at + _LONGEST_NAME), at, -1)
        end = next((end for end in ends if "".join(words[at:end]) in names), None)
        if end:
            yield "".join(words[at:end]), at
        at = end or at + 1


def _stands_alone(key: str) -> bool:
    return len(key) > 2 and not key.isdecimal() and key not in _EVERYDAY_WORDS


@lru_cache(maxsize=4096)
def _starting_with(stub: str, named_makes: tuple[str, ...]) -> list[Model]:
    """The plain model stands for its variants, unless one is longer: ELANT is an Elantra, but SANTA may be any."""
    models = _distinct(model for key, named in _names(named_makes).items() if key.startswith(stub) for model in named)
    models = [model for model in models if _key(model.names[0]).startswith(stub)] or models
    return [model for model in models if not any(_covers(plain, model) for plain in models)]


def _covers(plain: Model, variant: Model) -> bool:
    return variant.names[0].startswith(f"{plain.names[0]} ") and all(
        any(one.length_cm >= generation.length_cm or one.size is generation.size for one in _generations(plain, year))
        for generation in variant.generations
        for year in range(generation.first_year, generation.last_year + 1)
    )


def _like(words: Sequence[str], named_makes: tuple[str, ...]) -> list[Model]:
    keys = _alike("".join(words[:2]), named_makes) or _alike(words[0], named_makes)
    return _distinct(model for key in keys for model in _names(named_makes)[key])


@lru_cache(maxsize=4096)
def _alike(word: str, named_makes: tuple[str, ...] | None) -> list[str]:
    """The names that the word may be a misspelling of: those of these makes' models, or with None, of makes."""
    if len(word) <= _SHORTEST_STUB or not word.isalpha():
        return []
    keys = _make_keys() if named_makes is None else _names(named_makes)
    near = [key for key in keys if key[0] == word[0] and abs(len(key) - len(word)) <= 1]
    return difflib.get_close_matches(word, near, cutoff=_ALIKE if len(word) > 5 or named_makes == () else 0.8)


@cache
def _names(named_makes: tuple[str, ...]) -> _Names:
    """The models of these makes and of their kin, or with no make of all, by each of their names."""
    own = [makes()[name] for name in named_makes or makes()]
    kin = [makes()[name] for make in own for name in make.kin] if named_makes else []
    names: _Names = {}
    for group in (kin, own):
        of_group: _Names = {}
        for model in (model for make in group for model in make.models):
            for key in dict.fromkeys(map(_key, model.names)):
                of_group.setdefault(key, []).append(model)
        names |= of_group
    return names


@cache
def _make_keys() -> dict[str, str]:
    return {_key(name): usual for usual, make in makes().items() for name in make.names}


@cache
def _makes_by_stub() -> dict[str, tuple[str, ...]]:
    """MERC may be Mercedes or Mercury."""
    stubs: dict[str, tuple[str, ...]] = {}
    for key, make in _make_keys().items():
        for stub in {key, *(key[:length] for length in range(_SHORTEST_STUB, len(key)))}:
            stubs[stub] = tuple(dict.fromkeys((*stubs.get(stub, ()), make)))
    return stubs


def _key(name: str) -> str:
    return "".join(_words(name.lower()))


def _words(text: str) -> list[str]:
    """Letters and digits part, so that "F150", "F-150" and "F 150" are alike."""
    return re.findall(r"[^\W\d_]+|\d+", text)


def _distinct(models: Iterable[Model]) -> list[Model]:
    return list(dict.fromkeys(models))
