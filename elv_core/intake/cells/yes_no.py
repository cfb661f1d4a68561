"""Yes and no, in words and marks. What a mark means depends on the others in its column."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from elv_core.intake.cells.blanks import has_value
from elv_core.intake.word_matching import folded
from elv_core.language import _


class _Sign(Enum):
    YES = auto()
    NO = auto()
    TICK = auto()
    X = auto()  # a tick to some people, a cross to others
    CROSS = auto()
    RING = auto()  # the O of oui, a zero, or the opposite of an X


_SPELLINGS = {
    _Sign.YES: "yes y true t checked coche oui vrai v ok 1 1.0 1,0",
    _Sign.NO: "no n false f unchecked decoche [] non faux 0 0.0 0,0 ☐ □ ⬜ ❌ ❎ 🚫 ⛔ 👎",
    _Sign.TICK: "✓ ✔ ☑ ✅ √ 🗸 🗹 👍",
    _Sign.X: "x xx [x] ☒ ⊠",
    _Sign.CROSS: "✗ ✘ ✖ ✕ 🗴",
    _Sign.RING: "o",
}
_SIGNS = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_GOES_ON = re.compile(r"(yes|oui|no|non)(?:,| [-–—(]) ?(.*[a-z4].*)")
_RESERVE = re.compile(r"\b(?:but|mais|except|sauf|if|si|maybe|peut-etre|or|ou)\b|\?")
_LACK = re.compile(r"\b(?:no|not|pas|sans|only|seulement|miss|manqu|flat|platef)")
_EMOJI_STYLES = re.compile("[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff]")


class Marks:
    """One column's way of saying yes and no."""

    def __init__(self, cells: Iterable[str]) -> None:
        distinct = set(cells)
        signs = {_sign(cell) for cell in distinct if has_value(cell)}
        has_blanks = not all(map(has_value, distinct))
        self.blank_is_no = bool(signs) and (signs <= {_Sign.TICK} or signs <= {_Sign.X})
        self._answers = {_Sign.YES: True, _Sign.TICK: True, _Sign.NO: False}
        if any(folded(cell) == "n" for cell in distinct):  # beside N, an O is the initial of oui
            self._answers[_Sign.RING] = True
        elif _Sign.RING in signs and signs & {_Sign.X, _Sign.CROSS}:
            return
        if _Sign.TICK in signs:
            self._answers |= {_Sign.CROSS: False} if _Sign.NO in signs else {_Sign.CROSS: False, _Sign.X: False}
            return
        if _Sign.YES in signs:
            self._answers[_Sign.CROSS] = False
        if _Sign.YES not in signs or _Sign.NO in signs or has_blanks:  # else X is all that is left to say no
            self._answers[_Sign.X] = True
        if _Sign.YES not in signs or _Sign.NO in signs or any(folded(cell) == "oui" for cell in distinct):
            self._answers[_Sign.RING] = True

    def answer(self, text: str) -> bool:
        sign = _sign(text)
        if sign is None:
            raise ValueError(_("is neither yes nor no. Write one of them."))
        if sign not in self._answers:
            raise ValueError(_("may mean yes or no among the marks of this column. Write yes or no."))
        return self._answers[sign]


def is_mark(text: str) -> bool:
    """Whether the cell says yes or no, whichever it may be."""
    return _sign(text) is not None


def is_no(text: str) -> bool:
    return _sign(text) is _Sign.NO


@lru_cache(maxsize=4096)
def _sign(text: str) -> _Sign | None:
    """A cell may say it twice: "Oui / Yes", "✓ oui". A form's answer may go on: "Oui, les quatre"."""
    plain = folded(_EMOJI_STYLES.sub("", text)).rstrip(".! ").replace("[ ]", "[]")
    if (answer := _GOES_ON.fullmatch(plain)) and not _RESERVE.search(plain) and not _SIGNS.get(answer[2]):
        plain = answer[1] if answer[1][0] == "n" or not _LACK.search(answer[2]) else plain
    signs = {_SIGNS.get(part) for part in re.split(r" ?/ ?| ", plain)}
    return _Sign.YES if signs == {_Sign.YES, _Sign.TICK} else signs.pop() if len(signs) == 1 else None
