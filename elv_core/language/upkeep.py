"""Keeps `fr.po` in step with the source.

python -m elv_core.language.upkeep            add new messages, untranslated, and drop those that are gone
python -m elv_core.language.upkeep --check    fail on a message that is missing, stale or has other fields
"""

import ast
import string
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from elv_core.language.catalogue import catalogue_path

_ROOT = Path(__file__).parents[2]
_SOURCES = (
    "run.py",
    "app.py",
    "pages/*.py",
    "elv_core/**/*.py",
    "elv_core/**/*.html",
    "elv_ui/**/*.py",
    "elv_ui/**/*.html",
)
_LITERALS = {"_": 1, "ngettext": 2, "pgettext": 2}  # how many of its first arguments are words


def messages_in_source(root: Path = _ROOT) -> Catalog:
    found = Catalog()
    for path in (path for pattern in _SOURCES for path in sorted(root.glob(pattern))):
        method: Any = _python_calls if path.suffix == ".py" else "jinja2.ext:babel_extract"
        for line, words, _comments, context in extract_from_file(method, path, options={"silent": "false"}):
            found.add(words, locations=[(path.relative_to(root).as_posix(), line)], context=context)
    return found


def _python_calls(file: Any, *settings: Any, **more: Any) -> Iterator[tuple[int, str, Any, list[str]]]:
    """In place of Babel's extractor, which passes over a template that is not a literal or lacks a field."""
    calls = (node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: call.lineno):
        if isinstance(call.func, ast.Name) and (literals := _LITERALS.get(call.func.id)):
            words = [part.value if isinstance(part, ast.Constant) else None for part in call.args[:literals]]
            given = {keyword.arg for keyword in call.keywords}
            if None in words or not (None in given or _fields(str(words[-1])) <= given):
                raise ValueError(f"{file.name}:{call.lineno}: a template must be a literal, with every field given")
            yield call.lineno, call.func.id, tuple(words), []


def faults(source: Catalog, translated: Catalog) -> Iterator[str]:
    for message in filter(_is_entry, source):
        entry = translated.get(message.id, message.context)
        if entry is None or entry.id != message.id or entry.fuzzy or not all(_forms(entry.string)):
            yield f"Missing: {message.id!r}"
        elif any(_fields(form) != _fields(_forms(message.id)[-1]) for form in _forms(entry.string)):
            yield f"Other fields than its original: {message.id!r}"
    for entry in filter(_is_entry, translated):
        if source.get(entry.id, entry.context) is None:
            yield f"Stale: {entry.id!r}"


def french() -> Catalog:
    with catalogue_path("fr").open("rb") as file:
        return read_po(file)


def save(catalogue: Catalog) -> None:
    with catalogue_path("fr").open("wb") as file:
        write_po(file, catalogue, width=0, no_location=True, ignore_obsolete=True)


def _is_entry(message: Message) -> bool:
    return bool(message.id)  # the one with no id is the header


def _forms(words: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(words) if isinstance(words, tuple | list) else [words or ""]


def _fields(template: str) -> set[str]:
    """A plural's `count` may be spelt out or left unsaid, as in "the car" and "the 3 cars"."""
    return {field for _text, field, _format, _conversion in string.Formatter().parse(template) if field} - {"count"}


if __name__ == "__main__":
    catalogue, source = french(), messages_in_source()
    if "--check" in sys.argv:
        sys.exit("\n".join(faults(source, catalogue)) or 0)
    catalogue.update(source, no_fuzzy_matching=True, update_creation_date=False)
    save(catalogue)
