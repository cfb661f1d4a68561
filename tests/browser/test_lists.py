"""Lists through the browser: upload, questions, mending in place, and coming back."""

from playwright.sync_api import expect

from elv_core.intake.car_list.reading import read_list, write_list
from elv_core.model.settings import Settings
from elv_core.storage import Store
from tests.browser.driving import choose, settle, upload_list
from tests.browser.grids import grid_row, type_in_cell
from tests.intake.saving import HEADER, INPUTS, ROW, as_csv, as_xlsx

CLEAN = read_list(INPUTS / "clean.csv").cars


def verdict(page):
    return page.locator(".st-key-list_verdict")


def upload(page, name, content=None):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content or (INPUTS / name).read_bytes()}
    settle(page)
    page.locator(".st-key-inputs input[type=file]").first.set_input_files(file)


def saved_cars():
    return Store().last_cars(Settings()).cars


def test_every_example_has_its_outcome(dashboard, page):
    page.goto(dashboard.url)
    wanted = write_list(CLEAN).splitlines()
    for name in ("clean.csv", "excel-french.csv", "excel-unicode.txt", "raw-details.csv", "workbook.xlsx"):
        upload_list(page, INPUTS / name)
        with page.expect_download() as download:
            page.get_by_role("button", name="Save as Excel").click()
        lines = write_list(read_list(download.value.path()).cars).splitlines()
        assert [line[: len(start)] for line, start in zip(lines, wanted, strict=True)] == wanted

    upload(page, "unknown-code.csv")
    expect(verdict(page)).to_contain_text("approximate: the centre of H7E")
    upload(page, "swapped-coordinates.csv")
    expect(verdict(page)).to_contain_text("latitude and longitude look swapped")
    expect(page.locator(".st-key-to_plan")).to_contain_text("unknown-code.csv")
    upload(page, "photo.png", bytes(range(256)))
    expect(page.get_by_text("neither text nor a workbook")).to_be_visible()
    expect(page.locator(".st-key-to_plan")).to_contain_text("unknown-code.csv")

    upload_list(page, INPUTS / "text-stays-text.csv")
    for row, car in enumerate(read_list(INPUTS / "text-stays-text.csv").cars):
        expect(grid_row(page, "list", row)).to_contain_text(car.dealer)


def test_faults_are_mended_in_the_table_and_the_list_outlives_a_restart(start_dashboard, page):
    first = start_dashboard()
    page.goto(first.url)
    upload(page, "four-faults.csv")
    for place in ('3, column "postal_code"', '5, column "closes"', '7, column "size"', '9, column "broker_price"'):
        expect(verdict(page)).to_contain_text(f"Row {place}")
    type_in_cell(page, "list", 1, 2, "h7a0c3")
    expect(verdict(page)).to_contain_text("3 faults")

    first.stop()
    page.goto(start_dashboard().url)
    expect(verdict(page)).to_contain_text("3 faults")
    for row, column, text in [(3, 3, "12h"), (3, 4, "4 PM"), (5, 6, "Grand"), (7, 8, "65,00 $")]:
        type_in_cell(page, "list", row, column, text)
    expect(verdict(page)).to_contain_text("four-faults.csv: 10 cars")
    assert saved_cars() == CLEAN

    settle(page)
    page.get_by_role("button", name="Add a car").click()
    expect(verdict(page)).to_contain_text("Row 12")
    settle(page)
    page.get_by_role("button", name="Take back the last edit").click()
    expect(verdict(page)).to_contain_text("four-faults.csv: 10 cars")
    settle(page)
    grid = page.locator(".st-key-list_grid .dvn-scroller")
    grid.click(position={"x": grid.bounding_box()["width"] - 25, "y": 50}, delay=100)
    expect(verdict(page)).to_contain_text("9 cars")
    assert saved_cars() == CLEAN[1:]


def test_the_page_asks_which_sheet_and_which_column_and_remembers(dashboard, page, visitor):
    header = ["Qui", *HEADER[1:]]
    page.goto(dashboard.url)
    upload(page, "week.xlsx", as_xlsx([], Lundi=[header, ROW], Mardi=[header, ROW, ["B", *ROW[1:]]]))
    choose(page, "Which sheet", "Mardi")
    choose(page, "Qui", "Dealer")
    page.get_by_role("button", name="Use these columns").click()
    expect(verdict(page)).to_contain_text("week.xlsx: 2 cars")

    tomorrow = visitor()
    tomorrow.goto(dashboard.url)
    expect(verdict(tomorrow)).to_contain_text("week.xlsx: 2 cars")
    settle(tomorrow)
    tomorrow.get_by_role("button", name="Paste rows").click()
    tomorrow.get_by_role("textbox", name="Rows copied").fill(as_csv([header, ROW], "\t").decode())
    tomorrow.get_by_role("button", name="Read these rows").click()
    expect(verdict(tomorrow)).to_contain_text("Pasted list: 1 car")
    assert saved_cars() == CLEAN[:1]


def test_two_people_editing_one_list_both_keep_their_work(dashboard, page, visitor):
    page.goto(dashboard.url)
    page.get_by_role("button", name="Try the sample day").click()
    expect(verdict(page)).to_contain_text("33 cars")
    other = visitor()
    other.goto(dashboard.url)
    expect(verdict(other)).to_contain_text("33 cars")
    type_in_cell(page, "list", 0, 1, "Mine")
    expect(page.get_by_role("button", name="Take back the last edit")).to_be_visible()
    type_in_cell(other, "list", 0, 1, "Theirs")
    expect(verdict(other)).to_contain_text("saved as a copy")
    store = Store()
    assert [store.load_list(entry.id).value.table.rows[0].cells[0] for entry in store.lists(5)] == ["Theirs", "Mine"]
