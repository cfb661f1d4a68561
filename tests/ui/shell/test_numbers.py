import re

import pytest
from hypothesis import given
from hypothesis import strategies as some

from elv_core.errors import InputError
from elv_core.folders import APP_FOLDER
from elv_core.language import speaking
from elv_ui.shell.numbers import Number, NumberCells, read_rows, written_rows


@pytest.mark.parametrize(
    ("text", "value"),
    [("2,50", 2.5), ("2.50", 2.5), ("2,50 $", 2.5), ("$1,250.50", 1250.5), ("1 250", 1250), (",5", 0.5)],
)
def test_a_comma_or_a_point_is_read(text, value):
    assert Number().read(text) == value


@pytest.mark.parametrize(
    ("kind", "text", "why"),
    [
        (Number(), "1,250", "Write 1250 or 1.250"),
        (Number(), "2,5,0", "not a number"),
        (Number(), "nan", "not a number"),
        (Number(optional=True), "$", "not a number"),
        (Number(), "-1", "0 or more"),
        (Number(1, 3), "4", "3 or less"),
        (Number(whole=True), "2,5", "whole number"),
    ],
)
def test_what_is_unclear_or_out_of_range_is_refused(kind, text, why):
    with pytest.raises(ValueError, match=why):
        kind.read(text)


def test_three_decimals_are_taken_where_thousands_would_make_no_sense():
    assert Number(-90, 90).read("45,583") == 45.583


@given(some.integers(0, 10**7), some.sampled_from(["en", "fr"]))
def test_what_is_shown_reads_back_the_same(thousandths, language):
    with speaking(language):
        assert Number(decimals=2).read(Number(decimals=2).write(thousandths / 1000)) == thousandths / 1000


def test_a_table_keeps_its_empty_cells_and_names_a_wrong_one():
    columns, rows = {"cost": NumberCells("Cost", Number(optional=True))}, [{"name": "A", "cost": 1.125}, {"name": "B"}]
    assert read_rows(written_rows(rows, columns), columns) == rows
    with pytest.raises(InputError, match='Row 2, Cost: "two" is not a number'):
        read_rows([{"cost": "2"}, {"cost": "two"}], columns)


def test_no_page_leaves_the_reading_of_a_number_to_the_browser():
    pages = [page for page in (APP_FOLDER / "elv_ui").rglob("*.py") if page.name != "numbers.py"]
    assert not [page for page in pages if re.search(r"number_input\b|NumberColumn", page.read_text(encoding="utf-8"))]
