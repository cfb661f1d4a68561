import html
import re
from urllib.parse import parse_qsl

import pytest
from babel.messages.pofile import read_po

from elv_core.folders import APP_FOLDER
from elv_ui.shell import manual


def sections(name):
    return re.findall(r'data-section="([^"]*)"', manual.as_html(name))


def test_every_link_and_picture_of_the_manual_works_in_help():
    for name in manual._files():
        page = manual.as_html(name)
        assert 'src=""' not in page, f"{name} lacks a picture"
        for query in re.findall(r'href="Help\?([^"]*)"', page):
            asked = dict(parse_qsl(html.unescape(query)))
            assert asked.get("section") in (None, *sections(asked["page"])), f"{name} links to {asked}"


def test_french_gets_the_translation_where_there_is_one():
    assert [manual.page_in(language, "dispatcher") for language in ("en", "fr")] == ["dispatcher", "fr/dispatcher"]
    assert manual.page_in("fr", "architecture") == "architecture"
    assert manual.contents("fr")["dispatcher"] != manual.contents("en")["dispatcher"]


def test_no_other_file_can_be_asked_for():
    assert {manual.page_in("en", name) for name in ("../run.py", "../.streamlit/config.toml", "", "nothing")} == {None}


def test_pages_and_messages_point_only_at_help_that_exists():
    assert "docs/" not in (APP_FOLDER / "elv_core/language/fr.po").read_text(encoding="utf-8")
    source = "".join(file.read_text(encoding="utf-8") for file in (APP_FOLDER / "elv_ui").rglob("*.py"))
    links = re.findall(r'help_link\(.*\), "([\w-]+)"(?:, "([\w-]+)")?\)', source)
    assert links
    for name, section in links:
        assert section in ("", *sections(name))


@pytest.mark.parametrize("name", ["dispatcher", "phones", "fr/dispatcher", "fr/phones"])
def test_the_buttons_that_the_manual_names_exist(name):
    with (APP_FOLDER / "elv_core/language/fr.po").open("rb") as file:
        words = [message.string if name.startswith("fr/") else message.id for message in read_po(file)]
    labels = {re.sub(r" \(\{.*", "", label) for label in words if isinstance(label, str)}
    in_bold = {
        " ".join(text.split()) for text in re.findall(r"<strong>(.*?)</strong>", manual.as_html(name), re.DOTALL)
    }
    assert in_bold
    assert in_bold <= labels
