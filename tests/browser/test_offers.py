"""What the list beside the board offers, each taken with one click."""

from playwright.sync_api import expect

from elv_core.model.units import hh_mm
from elv_core.office.tracking.reports import Kind
from tests.browser.driving import press, save_settings, wait_for_plan
from tests.office.working import MONDAY, SETTINGS, USUAL, plan, send, tap, upload


def take(page, url, offer):
    page.goto(url)
    wait_for_plan(page)
    press(attention := page.locator(".board .attention"), offer)
    expect(attention.get_by_role("button", name=offer)).to_have_count(0)
    wait_for_plan(page)


def test_the_cheapest_plan_beside_a_steady_one(office, dashboard, page):
    upload(office, *USUAL)
    send(office)
    save_settings(SETTINGS.changed(rules=SETTINGS.rules.changed(move_price=5000, broker_surcharge=-290)))
    steady = plan(office).current
    take(page, dashboard.url, "Use it")
    assert office.day(MONDAY).current.plan.cost.total == steady.cheapest.cost.total < steady.plan.cost.total


def test_the_browsers_time_zone_for_an_office_that_has_none(office, start_dashboard, visitor):
    save_settings(SETTINGS.changed(time_zone=None))
    upload(office, *USUAL)
    plan(office)
    page = visitor(timezone_id="America/St_Johns")
    page.goto(f"{start_dashboard(TZ='UTC').url}/?date={MONDAY.date}")
    press(page.locator(".board .attention"), "Use America/St_Johns")
    expect(page.get_by_text("The planner’s clock says")).to_have_count(0)
    assert office.settings.time_zone == "America/St_Johns"


def test_a_plan_at_the_pace_of_a_slow_day(office, set_clock, dashboard, page):
    codes = ("J7Z 5T3", "J2S 2M2", "J6E 3Z1", "J6T 1A1")
    morning = [f"M-{number},Morning {number},{code},08:00,11:00,large,," for number, code in enumerate(codes)]
    upload(office, *morning, "S-9,Evening,H7P 5H5,18:00,19:00,large,,")
    made = send(office).sent.plan
    taps = []
    for trip in (made.trips_of(truck)[0] for truck in ("T1", "T2")):
        dealers = [made.problem.cars[car].dealer for car in trip.load]
        taps.append((trip.depart, Kind.LEFT, dealers[0]))
        for stop, dealer in zip(trip.stops, dealers, strict=True):
            for kind, minute in ((Kind.ARRIVED, stop.arrive), (Kind.LOADED, stop.leave)):
                taps.append((trip.depart + round(1.4 * (minute - trip.depart)), kind, dealer))
    for minute, kind, dealer in sorted(taps, key=lambda one: one[0]):
        set_clock(hh_mm(minute))
        tap(office, kind, dealer)
    percent = office.day(MONDAY).outcome.pace.slower_percent
    take(page, dashboard.url, f"Plan with driving {round(percent)}% slower")
    assert (office.day(MONDAY).lineup.slower_percent, office.day(MONDAY).current.number) == (percent, 2)
