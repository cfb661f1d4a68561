"""Sizes, drivelines and conditions, in English and French."""

import re
from functools import lru_cache

from elv_core.intake.cells.numbers import length_m
from elv_core.intake.cells.yes_no import Marks, is_mark
from elv_core.intake.word_matching import folded, key, meanings
from elv_core.language import _
from elv_core.model.cars import Size

_DRIVELINES = meanings(
    {
        True: "4x4, 4wd, awd, 4rm, ti, four wheel drive, 4 wheel drive, all wheel drive, intégrale, traction "
        "intégrale, rouage intégral, 4 roues motrices, quatre roues motrices, 4wd awd, awd 4wd, 4x4 awd, awd 4x4",
        False: "4x2, 2x4, 2wd, fwd, rwd, 2rm, ta, two wheel drive, 2 wheel drive, front wheel drive, rear wheel drive, "
        "front, rear, traction, traction avant, avant, arrière, propulsion, 2 roues motrices, deux roues motrices",
    }
)
_TOWABLE = meanings(
    {True: "towable, remorquable", False: "not towable, non towable, untowable, non remorquable, pas remorquable"}
)
_WHEELS = meanings(
    {
        True: "4, all, all 4, all four, four, present, présentes, toutes, les 4, quatre, complètes",
        False: "0, 1, 2, 3, none, missing, aucune, manquantes, absentes",
    }
)
_SIZES = meanings(
    {
        Size.SMALL: "small, s, sm, petit, petite, p",
        Size.MEDIUM: "medium, m, med, mid, midsize, moyen, moyenne, moy",
        Size.LARGE: "large, l, lg, xl, big, full size, grand, grande, g, gr, gros, grosse",
    }
)
_SOUND = re.compile(
    r"(?:with|has|on|avec|sur|a) (?:all |ses |les )?(?:4 |four |quatre )?(?:wheels|roues)|(?:4|four|quatre) "
    r"(?:wheels|roues)|new|used|good|fair|ok|normale?|intacte?|complete?|whole|entiere?|runs|running|rolls|rolling|"
    r"drivable|towable|neuf|neuve|usagee?|bon(?:ne)?(?: etat| condition)?|good condition|roule|roulante?|remorquable|"
    r"undamaged|(?:not|non|pas|no|sans) (?:damaged?|burnt|burned|accidentee?|brulee?|endommagee?|dommages?)"
)
_UNSOUND = re.compile(
    r"(?:bare |car )?(?:body|shell)(?: only)?|burnt|burned|damaged|wrecked|carcasse|coque|carrosserie(?: seule)?|"
    r"(?:brule|incendie|accidente|endommage)e?(?: (?:avant|arriere|cote))?|(?:front|rear|side)(?: end)? damage|"
    r"(?:not|non|pas) (?:towable|remorquable)|untowable|"
    r"(?:without|no|missing|sans|pas de|manque)(?: an?| une| des| \d)? (?:wheels?|roues?)|"
    r"(?:\d |une |one )?(?:wheels? missing|roues? manquantes?)|(?:with |avec )?(?:only )?[0-3] (?:wheels?|roues?)|"
    r"(?:have |has )?only (?:front|back|rear) wheels|roues (?:avant|arriere) seulement|"
    r"(?:needs? (?:a )?|sur )?(?:flat ?bed|plate ?forme)(?: only| required| needed| seulement| requise| obligatoire)?"
)
# A car that does not start is towed like any other.
_ENGINE = re.compile(
    r"start|demarr|\bpart\b|\brun|driv|engine|mote?ur|motor|transmission|batter|opera|fonctionn|marche|panne|stationary|dead|"
    r"\b(?:keys?|cles?|poor|excellent|average|mauvais|moyen|passable|junk|scrap|ferraille)\b|rust|rouill"
)
_DANGER = re.compile(
    r"wheel|roue|tire|pneu|axle|essieu|frame|chassis|brake|frein|lock|bloqu|park|steer|direction|burn|brul|fire|feu|"
    r"damag|dommag|accident|wreck|tow|remorq|roll|roul"
)
_TOWING = re.compile(r"wheel|roue|towable|remorquable|flat ?bed|plate[ -]?forme")
_DRIVELINE = re.compile(
    r"(?:(?P<four>4 ?x ?4|4wd|awd|4rm|(?:all|four|4)[ -]wheel dr|(?:traction |rouage )?integrale?|"
    r"(?:4|quatre) roues mot)|4 ?x ?2|2wd|fwd|rwd|2rm|(?:front|rear|two|2)[ -]wheel dr|traction av|propulsion|"
    r"(?:2|deux) roues mot)(?![^(]*\b(?:no|non|not|pas)\b|.*\?)"
)
_BODY_STYLE = re.compile(
    r"\b(?:sedan|berline|coupe|hatch\w*|hayon|wagon|familiale|suv|vus|crossover|pick-?up|truck|camion\w*|"
    r"(?:mini-?)?(?:van|fourgon\w*)|(?:sub|sous-)?compacte?|intermediaire|car|auto\w*|voiture)\b"
)
_URGENCIES = meanings(
    {
        True: "urgent, urgente, rush, asap, high, haute, élevée, critical, prioritaire",
        False: "normal, normale, standard, regular, régulier, medium, moyenne, low, basse, faible",
    }
)


def four_wheel_drive(text: str, marks: Marks) -> bool:
    if key(text) in _DRIVELINES:
        return _DRIVELINES[key(text)]
    if is_mark(text):
        return marks.answer(text)
    if named := _DRIVELINE.match(folded(text)):  # "4x4 w/Rear Wheel Drv"
        return bool(named["four"]) or bool(re.search(r"\b(?:4x4|4wd|awd)\b", folded(text)))
    raise ValueError(_("does not say whether the car is a 4x4. Write yes or no, or AWD, FWD or RWD."))


def towable(text: str, marks: Marks, *, negated: bool = False) -> bool:
    """Under "Not towable" a yes is `negated`. The word itself, in a cell, means the same under either heading."""
    return _TOWABLE[key(text)] if key(text) in _TOWABLE else marks.answer(text) != negated


def has_its_wheels(text: str) -> bool | None:
    """Of a cell under "Wheels"."""
    return _WHEELS.get(key(text), towable_in_condition(text) if speaks_of_towing(text) else None)


def is_driveline(text: str) -> bool:
    return key(text) in _DRIVELINES or is_mark(text) or names_a_driveline(text)


def names_a_driveline(text: str) -> bool:
    """Beyond doubt: a bare "front" may be the damage."""
    return _DRIVELINE.match(folded(text)) is not None


def names_a_size(text: str) -> bool:
    return key(text) in _SIZES


def speaks_of_towing(text: str) -> bool:
    """In so many words, and of nothing else."""
    return _TOWING.search(folded(text)) is not None and all(
        _SOUND.fullmatch(one) or _UNSOUND.fullmatch(one) for one in _phrases(text)
    )


def needs_the_deck(note: str) -> bool:
    return _TOWING.search(note.lower()) is not None and any(
        _TOWING.search(one) and _UNSOUND.fullmatch(one) for one in _phrases(note[:1000])
    )


def is_condition(text: str) -> bool:
    """Whether it is about the car, and not a province or the state of an order."""
    return any(pattern.search(folded(text)) for pattern in (_DANGER, _ENGINE)) or any(
        _SOUND.fullmatch(one) or _UNSOUND.fullmatch(one) for one in _phrases(text)
    )


def is_body_style(text: str) -> bool:
    return _BODY_STYLE.search(folded(text)) is not None and key(text) not in _SIZES


def is_urgency(text: str) -> bool:
    return key(text) in _URGENCIES or is_mark(text)


def urgent(text: str, marks: Marks) -> bool:
    return _URGENCIES[key(text)] if key(text) in _URGENCIES else marks.answer(text)


def is_towability(text: str) -> bool:
    return key(text) in _TOWABLE or is_mark(text)


@lru_cache(maxsize=4096)
def size(text: str, heading: str = "") -> Size:
    if text[0].isdigit():
        return Size.of_length(length_m(text, heading))
    if key(text) not in _SIZES:
        raise ValueError(_("is not a size. Write small, medium or large, or a length in metres."))
    return _SIZES[key(text)]


def towable_in_condition(text: str) -> bool:
    """One defect is enough to put the car on the deck. It is towed only if every phrase is known to be harmless."""
    if names_a_defect(text):
        return False
    if all(_SOUND.fullmatch(one) or (_ENGINE.search(one) and not _DANGER.search(one)) for one in _phrases(text)):
        return True
    raise ValueError(
        _('does not say whether the car can be towed. Write "with wheels", "without wheels" or "damaged".')
    )


def names_a_defect(condition: str) -> bool:
    return any(map(_UNSOUND.fullmatch, _phrases(condition)))


def _phrases(condition: str) -> list[str]:
    text = folded(condition).replace("w/o", "without").rstrip(".")
    return [phrase.replace("-", " ") for phrase in re.split(r" ?[,;/+&] ?| - | (?:and|et|but|mais) ", text)]
