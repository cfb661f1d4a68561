"""Words for people, in each reader's own language. The French is in `fr.po`."""

from elv_core.language.choice import LANGUAGES, Language, current_language, in_this_language, language_tag, speaking
from elv_core.language.text import Text, _, joined, ngettext, pgettext

__all__ = [
    "LANGUAGES",
    "Language",
    "Text",
    "_",
    "current_language",
    "in_this_language",
    "joined",
    "language_tag",
    "ngettext",
    "pgettext",
    "speaking",
]
