"""The Python interface, as the manual gives it."""

import inspect
import re
import subprocess
import sys

import pytest

import elv_core
from elv_core.folders import APP_FOLDER


def example_in(page):
    return re.search(r"```python\n(.*?)```", (APP_FOLDER / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_manuals_examples_print_what_they_say(monkeypatch, capsys):
    monkeypatch.chdir(APP_FOLDER)
    example = example_in("README.md") + example_in("docs/python.md")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)$", example, re.MULTILINE)


def test_every_public_name_exists_and_is_documented():
    manual = (APP_FOLDER / "docs" / "python.md").read_text(encoding="utf-8")
    for name in elv_core.__all__:
        assert getattr(elv_core, name).__name__ == name
        assert f"`{name}" in manual


def test_each_public_function_documents_its_parameters_result_and_errors():
    for function in filter(inspect.isfunction, (getattr(elv_core, name) for name in elv_core.__all__)):
        words = inspect.getdoc(function)
        for part in (*inspect.signature(function).parameters, "Returns"):
            assert f"{part}:" in words, f"{function.__name__} does not explain {part}"
        assert "raises" in words.lower()


@pytest.mark.slow
def test_reading_a_list_imports_no_solver():
    script = "import sys, elv_core.cli; print({'numba', 'ortools', 'highspy', 'pulp', 'streamlit'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=APP_FOLDER, text=True).strip() == "set()"


def test_the_manuals_links_lead_somewhere():
    for page in [*APP_FOLDER.glob("*.md"), *APP_FOLDER.glob("docs/**/*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
