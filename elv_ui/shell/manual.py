"""The manual's pages as HTML that needs nothing from the network.

A page's name is its path under docs/ without `.md`, such as "office". The files beside docs/ go by "../README".
"""

import base64
import html
import mimetypes
import posixpath
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlencode, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from elv_core.folders import APP_FOLDER

ADDRESS = "Help"
_DOCS = APP_FOLDER / "docs"
_FRONT_PAGE = "../README"
_TEXTS = ("README.md", "CONTRIBUTING.md", "data/README.md", "docs/**/*.md", "docs/*.conf")
_PICTURE_TAG = re.compile(r'^<img src="([^"]+)"[^>]*?alt="([^"]*)"[^>]*>', re.MULTILINE)
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@cache
def _files() -> dict[str, Path]:
    """Only these are ever shown, whatever name an address asks for."""
    paths = (file.relative_to(APP_FOLDER).as_posix() for pattern in _TEXTS for file in sorted(APP_FOLDER.glob(pattern)))
    return {posixpath.relpath(path, "docs").removesuffix(".md"): APP_FOLDER / path for path in paths}


def page_in(language: str, name: str) -> str | None:
    """The page's translation if it has one, else the page, else None."""
    return next((page for page in (f"{language}/{name}", name) if page in _files()), None)


def contents(language: str) -> dict[str, str]:
    """Each page's title, in the order in which the README's last table lists them."""
    table = _text(_FRONT_PAGE).rpartition("\n## ")[2]
    names = [name for name, file in _files().items() if file.parent == _DOCS and file.suffix == ".md"]
    names.sort(key=lambda name: (f"docs/{name}.md" not in table, table.find(f"docs/{name}.md")))
    return {name: _title(page_in(language, name) or name) for name in names}


def address_of(name: str, section: str = "") -> str:
    return f"{ADDRESS}?{urlencode({'page': name} | ({'section': section} if section else {}))}"


def anchor(heading: str) -> str:
    """As GitHub makes it, so that the same links work there."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def as_html(name: str) -> str:
    if _files()[name].suffix != ".md":
        return f"<h1>{html.escape(name)}</h1><pre><code>{html.escape(_text(name))}</code></pre>"
    tokens = _MARKDOWN.parse(_PICTURE_TAG.sub(r"![\2](\1)", _text(name)))
    for position, token in enumerate(tokens):
        if token.type == "heading_open":
            token.attrs["data-section"] = anchor(_words(tokens[position + 1]))
    for token in _inline(tokens):
        if token.type == "image":
            token.attrs["src"] = _picture(_files()[name].parent / unquote(str(token.attrs["src"])))
        elif token.type == "link_open":
            token.attrs = {**_link(name, str(token.attrs["href"]))}
    return str(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def _link(source: str, target: str) -> dict[str, str]:
    parts = urlsplit(target)
    if parts.scheme:
        return {"href": target, "target": "_blank", "rel": "noopener noreferrer"}
    path = posixpath.join("docs", posixpath.dirname(source), unquote(parts.path))
    name = posixpath.relpath(path, "docs").removesuffix(".md") if parts.path else source
    # A file of the source, which an installed copy lacks, is only named.
    return {"href": address_of(name, unquote(parts.fragment))} if name in _files() else {}


def _picture(file: Path) -> str:
    if not file.is_file():
        return ""
    return f"data:{mimetypes.guess_type(file)[0]};base64,{base64.b64encode(file.read_bytes()).decode()}"


def _title(name: str) -> str:
    return _text(name).partition("\n")[0].lstrip("# ").replace("`", "")


def _text(name: str) -> str:
    return _files()[name].read_text(encoding="utf-8")


def _inline(tokens: list[Token]) -> Iterator[Token]:
    return (child for token in tokens for child in token.children or ())


def _words(token: Token) -> str:
    return "".join(child.content for child in token.children or ())
