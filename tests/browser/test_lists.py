"""Lists through the browser: upload, questions, mending in place, and coming back."""

import datetime

from playwright.sync_api import expect

from elv_core.intake.car_list.reading import read_cars, read_list
from elv_core.intake.writing import write_list
from elv_core.storage import Store
from elv_core.storage.dealer_book import load_book
from elv_core.workdays import DayKey, Workdays
from tests.browser.driving import choose, settle, upload_list
from tests.browser.grids import choose_in_cell, grid_row, type_in_cell
from tests.dealers.stand_in import geocoder_stand_in
from tests.intake.saving import HEADER, INPUTS, ROW, as_csv, as_xlsx
from tests.waiting import wait_until

CLEAN = read_list(INPUTS / "clean.csv").cars


def verdict(page):
    return page.locator(".st-key-list_verdict")


def upload(page, name, content=None):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content or (INPUTS / name).read_bytes()}
    settle(page)
    page.locator(".st-key-inputs input[type=file]").first.set_input_files(file)


def saved_table():
    return Workdays().day(DayKey(datetime.date.today())).list_edit.saved.table


def saved_cars():
    return read_cars(saved_table(), book=load_book(Store())).cars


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
    for row, column, text in [(3, 3, "12h"), (3, 4, "4 PM"), (7, 8, "65,00 $")]:
        type_in_cell(page, "list", row, column, text)
    choose_in_cell(page, "list", 5, 6, "large")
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


def test_the_book_learns_from_one_list_and_fills_in_the_next(dashboard, page, visitor):
    office = visitor()
    office.goto(f"{dashboard.url}/Fleet_and_brokers")
    with geocoder_stand_in() as geocoder:
        office.get_by_text("Addresses with no postal code").click()
        office.get_by_text("Look it up with Photon").click()
        office.get_by_role("textbox", name="Address of the service").fill(geocoder.url)
        office.keyboard.press("Enter")
        settle(office)
        office.get_by_role("button", name="Save this choice").click()
        wait_until(lambda: load_book(Store()).geocoder)
        assert load_book(Store()).geocoder.url == geocoder.url

        page.goto(dashboard.url)
        upload(page, "monday.csv", b"Dealer,Address,Make,Model,Phone\nAuto Lemay,12 rue des Pins,Honda,Fit,555-0100")
        expect(verdict(page)).to_contain_text("the address was looked up")
    choose_in_cell(page, "list", 0, 5, "small")
    wait_until(lambda: load_book(Store()).sizes)
    settle(page)
    page.get_by_role("button", name="Add 1 dealer to the book").click()
    wait_until(lambda: load_book(Store()).dealers)

    office.reload()
    type_in_cell(office, "dealers", 0, 6, "12h-13h")
    wait_until(lambda: load_book(Store()).dealers[0].closed)
    upload(page, "tuesday.csv", b"Dealer,Vehicle,Hours\nauto lemay,2012 Honda Fit,8h-17h")
    expect(verdict(page)).to_contain_text("the closed hours are taken from the dealer book")
    (car,) = saved_cars()
    assert (car.postal_code, car.size, car.closed, car.phone) == ("H7P 5H5", "small", ((720, 780),), "555-0100")


def test_a_rate_card_is_shown_with_its_warnings_before_it_is_saved(dashboard, page):
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    settle(page)
    page.get_by_role("button", name="Upload a card").click()
    page.locator(".st-key-rates_file input").set_input_files(INPUTS / "misread" / "rates-with-tps-tvq-total.csv")
    expect(page.locator(".st-key-rates_preview")).to_contain_text('for a tow: "TPS"')
    assert not Store().load_rates().value.rates
    page.get_by_role("button", name="Use this card").click()
    choose(page, "Language of Remorquage Nord", "Français")
    wait_until(lambda: Store().load_rates().value.language_of("Remorquage Nord") == "fr")
    assert Store().load_rates().value.brokers == ("Remorquage Nord",)
