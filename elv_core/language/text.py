"""A message that remembers its template and fields, so that whoever reads it next gets it in their own language.

A field's format says how it is written, and the language supplies the separators and names:

    {km:,.1f}               a number: 1,234.5 or 1 234,5
    {date:EEEE d MMMM y}    a date or a moment, by a CLDR pattern
    {names}, {names:or}     a list: "a, b and c". Also `commas`, `spaces` and `lines`
"""

import datetime
import numbers
import re
import string
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from elv_core.language.catalogue import translations
from elv_core.language.choice import Language, current_language

_FRENCH_NUMBERS = str.maketrans({",": "\N{NO-BREAK SPACE}", ".": ",", "%": "\N{NO-BREAK SPACE}%"})
_SEPARATORS = {"commas": ", ", "spaces": " ", "lines": "\n"}


@dataclass(frozen=True)
class Message:
    """An entry of the catalogue."""

    template: str
    plural: str | None = None  # chosen by the field `count`
    context: str | None = None

    def template_in(self, language: Language, fields: Mapping[str, Any]) -> str:
        catalogue = translations(language)
        if self.plural is not None:
            return catalogue.ngettext(self.template, self.plural, int(fields["count"]))
        return catalogue.pgettext(self.context, self.template) if self.context else catalogue.gettext(self.template)


class Text(str):
    """As a string, it is in the language spoken when it was made. `str(text)` is in the language spoken now.

    So one that outlives its maker, in a constant, a cache, a worker's result or the database, is read through `str`.
    """

    message: Message
    fields: Mapping[str, Any]

    def __new__(cls, message: Message, fields: Mapping[str, Any]) -> "Text":
        text = super().__new__(cls, _written(message, fields))
        text.message, text.fields = message, fields
        return text

    def __str__(self) -> str:
        return _written(self.message, self.fields)

    def __format__(self, format_spec: str) -> str:
        return format(str(self), format_spec)

    def __reduce__(self) -> tuple[type["Text"], tuple[Message, Mapping[str, Any]]]:
        return Text, (self.message, self.fields)


def _(template: str, /, **fields: object) -> Text:
    return Text(Message(template), fields)


def ngettext(singular: str, plural: str, count: int, /, **fields: object) -> Text:
    """Both templates may show the number as `{count}`."""
    return Text(Message(singular, plural), {"count": count, **fields})


def pgettext(context: str, template: str, /, **fields: object) -> Text:
    """For English words that are translated in more than one way, such as the verb and the noun "Plan"."""
    return Text(Message(template, context=context), fields)


def joined(parts: Iterable[str], by: Literal["and", "or", "commas", "spaces", "lines"] = "and") -> Text:
    """Whole items or sentences, one after another. Unlike `str.join`, it leaves each one translatable."""
    return Text(Message(f"{{parts:{by}}}"), {"parts": tuple(parts)})


def _written(message: Message, fields: Mapping[str, Any]) -> str:
    language = current_language()
    words = _Writer(language).vformat(message.template_in(language, fields), (), fields)
    return f"⟦{words}⟧" if language == "pseudo" else words


class _Writer(string.Formatter):
    def __init__(self, language: Language) -> None:
        self._french = language == "fr"

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str):
            return format(value, format_spec)
        if isinstance(value, numbers.Real):
            digits = format(value, format_spec)
            return digits.translate(_FRENCH_NUMBERS) if self._french else digits
        if isinstance(value, datetime.date):
            return self._date(value, format_spec or "y-MM-dd")
        if isinstance(value, list | tuple):
            return _listed([self.format_field(item, "") for item in value], format_spec)
        return format(str(value), format_spec)

    def _date(self, value: datetime.date, pattern: str) -> str:
        from babel.dates import parse_pattern

        if self._french and value.day == 1:
            pattern = re.sub(r"\bd(?= MMM)", "d'er'", pattern)  # 1er novembre
        return str(parse_pattern(pattern).apply(value, "fr_CA" if self._french else "en"))


def _listed(items: list[str], by: str) -> str:
    if by in _SEPARATORS or len(items) < 2:
        return _SEPARATORS.get(by, "").join(items)
    others, last = ", ".join(items[:-1]), items[-1]
    if by == "or":
        return _("{others} or {last}", others=others, last=last)
    return _("{others} and {last}", others=others, last=last)
