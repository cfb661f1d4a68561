"""Web tables and Excel 2003 XML, which other programs save as .xls."""

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import read_list
from tests.intake.saving import said

HEAD = "<tr><th>Dealer<th>Postal<br>code<th>Opens<th>Closes"


def excel_xml(*rows, prolog=""):
    namespace = '"urn:schemas-microsoft-com:office:spreadsheet"'
    header = "".join(cell(name) for name in ("Dealer", "Notes", "Postal code", "Opens", "Towable"))
    body = "".join(f"<Row>{row}</Row>" for row in (header, *rows))
    sheet = f'<Worksheet ss:Name="Cars"><Table>{body}</Table></Worksheet>'
    return f'<?xml version="1.0"?>{prolog}<Workbook xmlns={namespace} xmlns:ss={namespace}>{sheet}</Workbook>'.encode()


def cell(text, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{text}</Data></Cell>'


def test_a_web_table_with_spans_entities_and_no_closing_tags():
    rows = "<tr><td rowspan=2><a href='a.html'>C&ocirc;t&eacute; &amp; fils</a><td>H7P&nbsp;5H5<td colspan=2>9h-11h"
    page = f"<style>td {{}}</style><table><tr><td><table>{HEAD}{rows}<tr><td>H7A 0C3<td>13h<td>15h</table></table>"
    cars = read_list(page.encode("utf-16")).cars
    assert [(car.dealer, car.postal_code, car.opens) for car in cars] == [
        ("Côté & fils", "H7P 5H5", 540),
        ("Côté & fils", "H7A 0C3", 780),
    ]


def test_a_hidden_row_of_a_web_table_is_said():
    assert "hidden" in said(read_list(f"<table>{HEAD}<tr style='display:none'><td>A<td>H7P 5H5</table>".encode()))


def test_excel_xml_with_skipped_merged_and_typed_cells():
    code = cell("H7P 5H5", more='ss:Index="3"')
    first = (
        cell("Côté", more='ss:MergeDown="1"') + code + cell("1899-12-31T09:30:00.000", "DateTime") + cell(0, "Boolean")
    )
    cars = read_list(excel_xml(first, code + cell("0.54166666666666663", "Number") + cell(1, "Boolean"))).cars
    assert [(car.dealer, car.opens, car.towable) for car in cars] == [("Côté", 570, False), ("Côté", 780, True)]


def test_no_entity_is_followed(tmp_path):
    (tmp_path / "name.txt").write_text("Côté", encoding="utf-8")
    prolog = f'<!DOCTYPE Workbook [<!ENTITY name SYSTEM "{(tmp_path / "name.txt").as_uri()}">]>'
    with pytest.raises(InputError, match="entities"):
        read_list(excel_xml(cell("&name;"), prolog=prolog))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (excel_xml(cell("A"))[:-9], "damaged"),
        (excel_xml(cell("A", more='ss:Index="999999999"')), "256 columns"),
        (f"<table>{HEAD}<tr><td colspan=999999999><td>A{'<td>A' * 300}".encode(), "256 columns"),
        (f"<table>{HEAD}{'<tr><td>A<td>H7E' * 2001}".encode(), "2,000"),
        (b"<table>" * 501, "500 tables"),
    ],
    ids=["cut", "far cell", "wide", "long", "many"],
)
def test_the_limits_of_any_workbook_hold(content, message):
    with pytest.raises(InputError, match=message):
        read_list(content)
