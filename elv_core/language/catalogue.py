"""The gettext catalogues. They are compiled in memory on first use, so there is no build step to forget."""

import gettext
import io
from functools import cache
from pathlib import Path

from elv_core.language.choice import Language


def catalogue_path(language: Language) -> Path:
    return Path(__file__).with_name(f"{language}.po")


@cache
def translations(language: Language) -> gettext.NullTranslations:
    if not catalogue_path(language).exists():
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo  # English commands start without Babel
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with catalogue_path(language).open("rb") as source:
        write_mo(compiled, read_po(source))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
