"""Using Streamlit's tables, which are drawn on a canvas, by keyboard and by their text for screen readers."""

import re

from playwright.sync_api import expect

from tests.browser.driving import settle


def grid_row(page, grid, row):
    return page.locator(f".st-key-{grid}_grid canvas tbody tr[aria-rowindex='{row + 2}']")


def select_cell(page, grid, row, column):
    """Rows and columns count from 0. Each key waits for the one before, as the canvas drops keys sent too fast."""
    area = page.locator(f".st-key-{grid}_grid")
    area.locator(".dvn-scroller").hover(position={"x": 100, "y": 50})  # any scroll must end before the click
    settle(page)
    area.locator(".dvn-scroller").click(position={"x": 100, "y": 50})
    selected = area.locator("canvas td[aria-selected=true]")
    expect(selected).to_have_attribute("data-testid", re.compile("-0$"))  # this text follows the canvas a moment late
    while True:
        name = selected.get_attribute("data-testid")
        at_row, at_column = int(name.split("-")[-1]), int(selected.get_attribute("aria-colindex")) - 1
        if (at_row, at_column) == (row, column):
            return
        down, across = "Down" if at_row < row else "Up", "Right" if at_column < column else "Left"
        page.keyboard.press(f"Arrow{across if at_row == row else down}")
        expect(selected).not_to_have_attribute("data-testid", name)


def type_in_cell(page, grid, row, column, text):
    select_cell(page, grid, row, column)
    page.keyboard.press("Enter")
    editor = page.locator("#portal").locator("textarea, input")
    editor.fill(text)
    editor.press("Enter")
    expect(editor).to_have_count(0)


def choose_in_cell(page, grid, row, column, choice):
    select_cell(page, grid, row, column)
    page.keyboard.press("Enter")
    option = page.locator("#portal").get_by_role("option", name=choice, exact=True)
    option.click()
    expect(option).to_have_count(0)
