"""Lists through the browser: upload, questions, mending in place, and coming back."""

import pytest
from playwright.sync_api import expect

from elv_core.dealers.book import Geocoder
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.writing import write_list
from elv_core.office import Office
from elv_core.storage import Store
from elv_core.storage.dealer_book import change_book, load_book
from tests.browser import driving
from tests.browser.driving import choose, press, settle, upload_list
from tests.browser.grids import choose_in_cell, grid_row, type_in_cell
from tests.dealers.stand_in import geocoder_stand_in
from tests.intake.saving import HEADER, INPUTS, ROW, as_csv, as_xlsx
from tests.office.working import MONDAY, WEDNESDAY
from tests.waiting import wait_until

pytestmark = pytest.mark.usefixtures("set_clock")

CLEAN = read_list(INPUTS / "clean.csv").cars


def verdict(page):
    return page.locator(".st-key-list_verdict")


def upload(page, name, content=None):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content or (INPUTS / name).read_bytes()}
    driving.upload(page, file)


def saved_cars(key=MONDAY):
    return tuple(fate.car for fate in Office().day(key).cars if fate.is_open)


def test_a_list_is_read_edited_merged_and_saved(dashboard, page):
    page.goto(dashboard.url)
    upload_list(page, INPUTS / "excel-french.csv")
    expect(page.get_by_role("button", name="Try the sample day")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as Excel").click()
    lines, wanted = write_list(read_list(download.value.path()).cars).splitlines(), write_list(CLEAN).splitlines()
    assert [line[: len(start)] for line, start in zip(lines, wanted, strict=True)] == wanted

    upload(page, "photo.png", bytes(range(256)))
    expect(page.get_by_text("neither text nor a workbook")).to_be_visible()
    type_in_cell(page, "book", 0, 5, "noon-ish")
    expect(page.locator(".st-key-refusal")).to_contain_text("noon-ish")
    type_in_cell(page, "book", 0, 5, "17h")
    wait_until(lambda: saved_cars()[0].closes == 17 * 60)
    settle(page)
    page.locator(".st-key-book_grid .dvn-scroller").click(position={"x": 68, "y": 80}, delay=100)
    expect(verdict(page)).to_contain_text("9 cars")
    settle(page)
    page.get_by_role("button", name="Undo: Cancelled").click()
    expect(verdict(page)).to_contain_text("10 cars")

    upload(page, "text-stays-text.csv")
    page.reload()
    expect(page.locator(".st-key-merge_whole")).to_contain_text("cancelled")
    press(page, "More cars")
    expect(grid_row(page, "book", 0)).to_contain_text("17:00")
    assert [car.dealer for car in saved_cars()[10:]] == [
        car.dealer for car in read_list(INPUTS / "text-stays-text.csv").cars
    ]


def test_faults_are_mended_in_the_table_and_the_file_outlives_a_restart(start_dashboard, page):
    first = start_dashboard()
    page.goto(first.url)
    upload(page, "four-faults.csv")
    for place in ('3, column "postal_code"', '5, column "closes"', '7, column "size"', '9, column "broker_price"'):
        expect(verdict(page)).to_contain_text(f"Row {place}")
    type_in_cell(page, "list", 1, 3, "h7a0c3")
    expect(verdict(page)).to_contain_text("3 faults")

    first.stop()
    page.goto(start_dashboard().url)
    expect(verdict(page)).to_contain_text("3 faults")
    for row, column, text in [(3, 4, "12h"), (3, 5, "4 PM"), (7, 9, "65,00 $")]:
        type_in_cell(page, "list", row, column, text)
    choose_in_cell(page, "list", 5, 7, "large")
    expect(verdict(page)).to_contain_text("10 cars to collect")
    assert saved_cars() == CLEAN


def test_the_page_asks_which_sheet_which_column_and_which_date(dashboard, page):
    header, row = [*HEADER[:2], "CP", *HEADER[2:]], [*ROW[:2], "H7L 4S4", *ROW[2:]]
    page.goto(dashboard.url)
    upload(page, "week.xlsx", as_xlsx([], Lundi=[header, row], Mardi=[header, row, ["B", *row[1:]]]))
    choose(page, "Which sheet", "Mardi")
    expect(page.get_by_text("Which column is which")).to_be_visible()
    page.reload()
    choose(page, "CP", "Not used")
    press(page, "Use these columns")
    expect(verdict(page)).to_contain_text("2 cars")

    page.get_by_role("button", name="Paste rows").click()
    rows = as_csv([[*header, "date"], [*row, "10/03/2027"]], "\t")
    page.get_by_role("textbox", name="Rows copied").fill(rows.decode())
    press(page, "Read these rows")
    press(page, "10 March 2027")
    expect(page).to_have_url(f"{dashboard.url}/?date={WEDNESDAY.date}")
    assert (saved_cars(WEDNESDAY), len(saved_cars())) == (CLEAN[:1], 2)


def test_the_book_learns_from_one_list_and_fills_in_the_next(dashboard, page):
    with geocoder_stand_in() as geocoder:
        change_book(Store(), lambda book: book.with_geocoder(Geocoder("photon", geocoder.url)))
        page.goto(dashboard.url)
        upload(page, "monday.csv", b"Dealer,Address,Make,Model,Phone\nAuto Lemay,12 rue des Pins,Honda,Fit,555-0100")
        expect(verdict(page)).to_contain_text("the address was looked up")
    choose_in_cell(page, "book", 0, 7, "medium")
    wait_until(lambda: load_book(Store()).sizes)
    settle(page)
    page.get_by_role("button", name="Add 1 dealer to the book").click()
    wait_until(lambda: load_book(Store()).dealers)

    page.goto(f"{dashboard.url}/?date={WEDNESDAY.date}")
    upload(page, "wednesday.csv", b"Dealer,Vehicle,Hours\nauto lemay,2012 Honda Fit,8h-17h")
    expect(verdict(page)).to_contain_text("taken from the dealer book")
    (car,) = saved_cars(WEDNESDAY)
    assert (car.postal_code, car.size, car.phone) == ("H7P 5H5", "medium", "555-0100")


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
