"""Help, and the page bar's word on the server's health."""

from playwright.sync_api import expect

from elv_core import __version__
from elv_core.folders import home
from elv_core.storage.backups.places import choose_backup_folder
from elv_core.storage.documents import Documents
from tests.browser.driving import settle


def test_a_failed_backup_leads_to_help_whose_links_and_pictures_need_no_network(start_dashboard, page, tmp_path):
    Documents().put("note", "only", "work")
    (drive := tmp_path / "drive").mkdir()
    choose_backup_folder(home(), str(drive))
    drive.rmdir()
    dashboard = start_dashboard()
    page.goto(f"{dashboard.url}/Help")
    expect(page.locator(".st-key-page_bar")).to_contain_text(__version__)
    page.reload()
    page.get_by_role("button", name="Not backed up").click()
    expect(page.get_by_text("No backup has been made yet")).to_be_visible()
    with page.context.expect_page() as opened:
        page.get_by_test_id("stPopoverBody").get_by_role("link", name="Backups").click()
    blocked, page = page.blocked, opened.value
    expect(page.locator("[data-section=backups]")).to_be_in_viewport()

    page.locator(".manual a[href='Help?page=installing']").first.click()
    expect(page.locator(".manual h1")).to_have_text("Installing and updating")
    page.go_back()
    expect(page.locator("[data-section=backups]")).to_be_visible()

    page.goto(f"{dashboard.url}/Help?page=../README")
    page.wait_for_function("document.querySelector('.manual img')?.naturalWidth > 100")
    page.locator(".contents a[href$='=dispatcher']").click()
    page.get_by_role("button", name="Français").click()
    expect(page.locator(".manual")).to_have_attribute("lang", "fr")
    settle(page)
    assert blocked == []
