"""Finding the table in a file: encodings, separators, sheets, titles, totals and headings."""

import datetime
import unicodedata

import pytest
from openpyxl.styles import Font

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table, read_cars, read_list
from elv_core.intake.columns.sheet_choice import SeveralSheets
from tests.intake.saving import HEADER, INPUTS, ROW, as_csv, as_ods, as_xls, as_xlsx, one_car, said

CLEAN = (INPUTS / "clean.csv").read_text(encoding="utf-8")
CARS = read_list(CLEAN.encode()).cars
OTHER = ["Dépôt Bélair", *ROW[1:]]


def dealers(car_list):
    return [car.dealer for car in car_list.cars]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read_list(CLEAN.replace("\n", line_end).encode(encoding)).cars == CARS


def test_an_unusual_code_page_is_said():
    car_list = read_list(as_csv([HEADER, ROW, OTHER], encoding="cp850"))
    assert dealers(car_list) == ["Garage Côté", "Dépôt Bélair"]
    assert "encoding" in said(car_list)


@pytest.mark.parametrize(
    "content",
    [
        as_csv([HEADER, ROW]) + as_csv([OTHER], encoding="cp1252"),
        as_csv([HEADER, ROW, OTHER]).decode("cp1252").encode(),
        unicodedata.normalize("NFD", as_csv([HEADER, ROW, OTHER]).decode()).encode(),
        b"sep=;\r\n" + as_csv([HEADER, ROW, OTHER], ";"),
        as_csv([HEADER, ROW, OTHER], "|"),
        as_csv([HEADER, ROW, OTHER]).replace(b",", b" , "),
        as_csv([["Liste du jeudi, 3 avril, Laval"], [], HEADER, ROW, [""] * 8, HEADER, OTHER], ";"),
        as_csv([["Date", "2025-04-03", "Client", "Laval"], HEADER, ROW, OTHER]),
        as_csv([[",".join(row)] for row in (HEADER, ROW, OTHER)]),
        as_xlsx([[",".join(row)] for row in (HEADER, ROW, OTHER)]),
        as_csv([["", *row, ""] for row in (HEADER, ROW, OTHER)]),
        as_csv([[*row, row[0]] for row in (HEADER, ROW, OTHER)]),
    ],
    ids=[
        "mixed",
        "garbled",
        "decomposed",
        "sep-line",
        "bars",
        "padded",
        "pages",
        "form",
        "quoted-lines",
        "one-column",
        "margins",
        "twin-column",
    ],
)
def test_shapes_of_a_file(content):
    assert read_list(content).cars == read_list(as_csv([HEADER, ROW, OTHER])).cars


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_workbooks_with_typed_cells_keep_the_spreadsheets_row_numbers(save):
    typed = ["", 7, "h7p5h5", datetime.time(8, 20), datetime.time(12), False, "G", True, 1.234]
    top = [[], [], ["", *HEADER]]
    (car,) = read_list(save([*top, typed])).cars
    assert (car.dealer, car.opens, car.closes, car.towable, car.broker_price) == ("7", 500, 720, True, 1.234)
    with pytest.raises(InputError, match='Row 6, column "broker_price"'):
        read_list(save([*top, typed, [], [*typed[:-1], -5]]))


def test_a_cell_on_several_lines_is_one_row():
    with pytest.raises(InputError, match="Row 3, "):
        read_list(as_csv([[*HEADER, "notes"], [*ROW, "Ring,\nthen wait"], ["B", "?"]]))


def test_a_cell_merged_down_counts_in_each_row():
    rows = [[], ["", *HEADER], ["", *ROW], ["", None, None, *ROW[2:]]]
    content = as_xlsx(rows, lambda sheet: [sheet.merge_cells(cells) for cells in ("B3:B4", "C3:C4")])
    assert dealers(read_list(content)) == [ROW[0]] * 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True), "hidden or filtered"),
        (lambda sheet: setattr(sheet["A2"], "font", Font(strike=True)), "struck-out"),
        (lambda sheet: sheet.cell(2, 8, "#N/A"), "errors"),
        (lambda sheet: sheet.cell(2, 8, "=60+5"), "no saved result"),
    ],
)
def test_what_the_cells_of_a_workbook_do_not_show_is_said(change, message):
    assert message in said(read_list(as_xlsx([HEADER, ROW], change)))


def test_of_two_sheets_with_lists_neither_is_picked_unasked():
    content = as_xlsx([["Call first"]], Lundi=[HEADER, ROW], Mardi=[HEADER, OTHER])
    with pytest.raises(SeveralSheets) as refusal:
        read_list(content)
    assert refusal.value.names == ("Lundi", "Mardi")
    assert dealers(read_list(content, sheet="mardi")) == [OTHER[0]]


def test_a_sheet_that_is_passed_over_is_said():
    car_list = read_list(as_xlsx([["dealer", "phone"], ["A", "555"]], Pickups=[HEADER, ROW]))
    assert dealers(car_list) == [ROW[0]]
    assert 'Only the sheet "Pickups"' in said(car_list)


@pytest.mark.parametrize(
    "foot",
    [
        [["TOTAL :", *[""] * 6, "65,00 $"]],
        [[*[""] * 6, "Sous-total", "65"]],
        [[*[""] * 7, "65"]],
        [["Total: 1 car"]],
        [["Total", "checked", *[""] * 5, "65"]],
        [[], ["Imprimé le 3 avril"]],
    ],
)
def test_totals_and_footnotes_are_left_out_and_said(foot):
    car_list = read_list(as_csv([HEADER, ROW, *foot]))
    assert dealers(car_list) == [ROW[0]]
    assert "left out" in said(car_list)


def test_a_dealer_named_total_is_a_dealer():
    assert dealers(read_list(as_csv([HEADER, ["Total", *ROW[1:]], ["Total", ROW[1]]]))) == ["Total", "Total"]


@pytest.mark.parametrize("begun", [["Total Auto", *[""] * 6, "65"], ["Garage Neuf"]])
def test_a_car_that_was_begun_is_a_fault_not_a_footnote(begun):
    with pytest.raises(InputError, match=r"Row 3.*no place"):
        read_list(as_csv([HEADER, ROW, begun]))


@pytest.mark.parametrize("more", ["", ",notes"])
def test_an_unquoted_decimal_comma_does_not_lose_the_cents(more):
    text = f"{','.join(HEADER)}{more}\n{','.join(ROW[:-1])},80,50{more[:1]}\n"
    with pytest.raises(InputError, match="more cells than there are headings"):
        read_list(text.encode())


def test_a_stray_quotation_mark_does_not_swallow_rows():
    lines = [",".join([*HEADER, "notes"]), *(",".join([*ROW, note]) for note in ('"call', "", ""))]
    with pytest.raises(InputError, match=r"Row 2.*quotation mark"):
        read_list("\n".join(lines).encode())


@pytest.mark.parametrize(("typed", "name"), [('"Big" Auto', '"Big" Auto'), ('="007"', "007"), ("'=1+1", "'=1+1")])
def test_pasted_names_stay_as_typed(typed, name):
    assert dealers(read_list(("\t".join(HEADER) + "\n" + "\t".join([typed, *ROW[1:]])).encode())) == [name]


@pytest.mark.parametrize(
    "heading", ["PRIX DU COURTIER", "Prix courtier ($)", "brokerPrice", "Broker price / Prix courtier"]
)
def test_headings_in_any_case_and_wording(heading):
    car_list = read_list(one_car(("broker_price",), **{heading: "70"}))
    assert (car_list.cars[0].broker_price, car_list.warnings) == (70, ())


def test_a_vague_heading_is_a_guess_that_is_said_and_yields_to_a_sure_one():
    assert '"Prix" is taken as "Broker price"' in said(read_list(one_car(("broker_price",), Prix="300")))
    assert read_list(one_car(Prix="300")).cars[0].broker_price == 65


@pytest.mark.parametrize("heading", ["Remorquable (x = non)", "Loading (h)", "Length (yd)", "Non 4x4"])
def test_a_heading_that_means_something_else_is_left_unused(heading):
    assert list_table(one_car(("towable",), **{heading: "1"})).unused == [heading]


def test_two_columns_for_one_field_are_refused_until_one_is_chosen():
    content = one_car(Concessionnaire="Other")
    with pytest.raises(InputError, match="Keep only one"):
        read_list(content)
    assert dealers(read_list(content, answers={"concessionnaire": "dealer"})) == ["Other"]


def test_unknown_headings_are_named_and_can_be_answered():
    content = as_csv([["Qui", "Zone"], [ROW[0], "H7P"]])
    with pytest.raises(InputError, match='not recognised: "Zone"'):
        read_list(content)
    assert dealers(read_list(content, answers={"QUI": "dealer", "zone": "postal_code"})) == [ROW[0]]


def test_rows_without_a_header_are_read_by_their_cells_and_never_by_old_answers():
    content, answers = as_csv([ROW[:2], OTHER[:2]]), {"Column B of 2": "dealer", "Column A of 2": "postal_code"}
    assert dealers(read_list(content, answers=answers)) == [ROW[0], OTHER[0]]


def test_marks_without_a_header_are_asked_about():
    content = as_csv([ROW, OTHER])
    with pytest.raises(InputError, match="holds data, not headings"):
        read_list(content)
    columns = [f"{field}={letter}" for field, letter in zip(HEADER, "ABCDEFGH", strict=True)]
    assert read_cars(list_table(content, columns=columns)).cars == read_list(as_csv([HEADER, ROW, OTHER])).cars


def test_a_header_alone_is_an_empty_list():
    assert read_list(as_csv([HEADER])).cars == ()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n\n", "empty"),
        (b"<html><table></table>", "web page"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "neither text nor a workbook"),
        (as_xlsx([HEADER, ROW])[:2000], "damaged"),
        (as_xls([HEADER, ROW])[:2000], "damaged"),
        ("no-such-list.csv", "cannot be opened"),
    ],
    ids=["empty", "html", "picture", "cut-xlsx", "cut-xls", "missing"],
)
def test_what_is_no_list_gets_a_message(content, message):
    with pytest.raises(InputError, match=message):
        read_list(content)
