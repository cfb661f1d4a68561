"""The check that keeps the French in step with the source."""

import pytest
from babel.messages import Catalog

from elv_core.language.upkeep import faults, messages_in_source


def source_with(tmp_path, code):
    (tmp_path / "app.py").write_text(code)
    return messages_in_source(tmp_path)


def test_missing_stale_and_mismatched_messages_are_named(tmp_path):
    source = source_with(tmp_path, '_("New"); _("At {time}", time=_("Noon")); ngettext("A car", "{count} cars", 2)')
    translated = Catalog("fr_CA")
    for english, french in {"Gone": "Parti", "At {time}": "À {heure}", "Noon": "Midi"}.items():
        translated.add(english, french)
    translated.add(("A car", "{count} cars"), ("Un véhicule", ""))
    assert sorted(faults(source, translated)) == [
        "Missing: 'New'",
        "Missing: ('A car', '{count} cars')",
        "Other fields than its original: 'At {time}'",
        "Stale: 'Gone'",
    ]


@pytest.mark.parametrize("code", ['_(f"At {time}")', "_(words)", '_("At {time}", hour=8)'])
def test_a_template_that_could_not_be_translated_or_filled_is_refused(tmp_path, code):
    with pytest.raises(ValueError, match=r"app\.py:1"):
        source_with(tmp_path, code)
