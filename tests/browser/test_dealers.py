"""The dealer book and the yards' addresses, on the Fleet and brokers page."""

from playwright.sync_api import expect

from elv_core.dealers.book import Dealer, DealerBook
from elv_core.model.cars import Size
from elv_core.storage import Store
from elv_core.storage.dealer_book import change_book, load_book
from tests.browser.driving import settle
from tests.browser.grids import choose_in_cell, grid_row, type_in_cell
from tests.waiting import wait_until

LENGTHS = "http://127.0.0.1:9"  # never asked, as no list is read


def test_a_yards_address_a_dealers_days_and_the_sizes_are_set(start_dashboard, visitor):
    page = visitor(viewport={"width": 1366, "height": 2000})
    change_book(Store(), lambda _: DealerBook((Dealer("Auto Lemay", "H7P 5H5"),), {"Lada Niva": Size.MEDIUM}))
    page.goto(f"{start_dashboard(ELV_LENGTHS_URL=LENGTHS).url}/Fleet_and_brokers")
    expect(page.get_by_text("Sizes by make and model")).to_be_visible()

    type_in_cell(page, "dealers", 0, 7, "lun-ven 8h-17h, sam 9h-12h")
    expect(grid_row(page, "dealers", 0)).to_contain_text("Mon-Fri 08:00-17:00, Sat 09:00-12:00")

    page.reload()
    type_in_cell(page, "yards", 0, 1, "5 rue Haute, Granby")
    expect(page.get_by_text("does not agree with the postal code")).to_be_visible()
    type_in_cell(page, "yards", 0, 1, "5 rue Haute, Longueuil J4K 3P7")
    wait_until(lambda: Store().load_settings().value.yards[0].postal_code == "J4K 3P7")
    expect(grid_row(page, "yards", 0)).not_to_contain_text("H7E 4P2")

    page.reload()
    page.get_by_text("Sizes by make and model").click()
    choose_in_cell(page, "sizes", 0, 1, "small")
    wait_until(lambda: load_book(Store()).sizes == {"Lada Niva": Size.SMALL})
    settle(page)
    page.get_by_text("Use Transport Canada’s lengths").click()
    wait_until(lambda: load_book(Store()).length_service == LENGTHS)
    settle(page)
    page.get_by_text("Use Transport Canada’s lengths").click()
    wait_until(lambda: not load_book(Store()).length_service)
