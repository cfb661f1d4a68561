"""Towns, as people type them: St-Jérôme, Mtl, "Laval (Québec)"."""

import re
from functools import lru_cache

from elv_core.intake.word_matching import folded
from elv_core.model.cars import Place
from elv_core.roads.postal import town_places

_SAINTS = {"st": "saint", "ste": "sainte", "mtl": "montreal"}
_AFTER_TOWN = re.compile(r"(?:\(.*|\b(?:qc|que|pq|on|ont|canada)\b.*|(?<=\w) quebec\b.*|\b[a-z]\d[a-z]\b.*)")


@lru_cache(maxsize=4096)
def towns(text: str) -> tuple[Place, ...]:
    town = tuple(plain_words(town_name(text)).split())
    is_province = town == ("quebec",) and text != text.lstrip()  # after a comma
    return town_places(town) if town and not is_province else ()


def town_name(text: str) -> str:
    return _AFTER_TOWN.sub("", folded(text).partition(",")[0])


def plain_words(text: str) -> str:
    """With a space on both sides of each word, so that `in` finds whole words."""
    return f" {' '.join(_SAINTS.get(word, word) for word in re.findall('[a-z]+', folded(text)))} "
