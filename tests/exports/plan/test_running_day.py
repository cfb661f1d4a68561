"""What the exports say of road rules, editions, languages and progress."""

import datetime
import json
import re
from dataclasses import replace

import pytest

from elv_core.exports.itinerary.details import details_of_car
from elv_core.exports.itinerary.progress import NOT_STARTED, CarProgress, Progress
from elv_core.exports.itinerary.sentences import quality
from elv_core.exports.map.features import plan_features
from elv_core.exports.plan.all_files import broker_files, driver_files, write_all
from elv_core.exports.plan.edition import Edition
from elv_core.exports.plan.geojson import routes_geojson
from elv_core.exports.plan.headline import headline_figures
from elv_core.exports.plan.html_parts import figures_part, trips_part
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.terminal_text import summary
from elv_core.exports.plan.timeline import timeline
from elv_core.language import speaking
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from tests.days import car, tiny_day
from tests.exports.plans import sheets_of, small_plan, text_of

MONDAY = datetime.date(2027, 3, 1)
IDENTITY = {"reference": "S-17", "vehicle": "2009 Honda Civic", "vin": "2HGFA16509H000001", "plate": "X12 ABC"}


def road_plan():
    """A is reached just as it closes. B is fetched after lunch, in a rush hour that doubles both of its legs."""
    day = tiny_day([car("A", 480, 490), car("B", 780, 1000, closed=((900, 960),), **IDENTITY), car("C", **IDENTITY)])
    rush = day.settings.travel.changed(rush_hours=[{"start": "12:00", "end": "14:00", "factor": 2}])
    settings = day.settings.changed(breaks=[{"earliest": "11:00", "latest": "12:00", "minutes": 30}], travel=rush)
    return Plan.of_routes(replace(day, settings=settings), {"T1": [(0,), (1,)]})


def spans_of(plan, activity, progress=NOT_STARTED):
    return [span for span in timeline(plan, progress).lanes[0][1] if span.activity == activity]


def test_the_json_has_breaks_and_risk():
    data = plan_json(road_plan())
    (truck,) = data["trucks"]
    tight, easy = (trip["stops"][0]["late_risk"] for trip in truck["trips"])
    assert truck["breaks"] == [{"start": "11:00", "minutes": 30}]
    assert data["idle"] == {"break_minutes": 30, "rush_minutes": 20}
    assert (tight, easy) == (pytest.approx(0.46, abs=0.05), 0)
    assert data["risk"] == {"any_late": tight, "any_overtime": 0}


@pytest.mark.parametrize("language", ["fr", "pseudo"])
def test_data_for_programs_is_the_same_in_any_language(language):
    with speaking(language):
        plan = small_plan()
        summary(plan)
        spoken = json.dumps([plan_json(plan), routes_geojson(plan)])
    assert spoken == json.dumps([plan_json(small_plan()), routes_geojson(small_plan())])
    assert "-0.0" not in spoken


def test_one_plan_is_drawn_apart_for_each_language():
    plan = small_plan()
    english = figures_part(plan)
    with speaking("pseudo"):
        assert "⟦Paid⟧" in figures_part(plan)
    assert figures_part(plan) == english
    assert "⟦" not in english


def test_breaks_and_traffic_are_told_apart_from_other_idle_time():
    plan = road_plan()
    assert headline_figures(plan)[1].detail == "9 h 30 idle, 30 min of breaks, 20 min in traffic"
    assert [(span.start, span.end) for span in spans_of(plan, "break")] == [(660, 690)]
    assert [(span.start, span.end) for span in timeline(plan).rush_hours] == [(720, 840)]


def test_the_risk_is_said_to_be_simulated_and_its_stops_are_marked():
    assert re.search(r"On 5\d days in 100.*Simulated", figures_part(road_plan()), re.DOTALL)
    assert [span.marks for span in spans_of(road_plan(), "loading")] == [("at-risk",), ()]


def test_a_bound_that_counts_moves_says_so():
    plan = Plan.of_routes(replace(tiny_day(), choices=Choices(sent={0: None})), {"T1": [(0, 1, 2)]})
    proven, open_gap = (replace(plan, lower_bound=80, steady_bound=bound) for bound in (105, 100))
    assert quality(proven) == "Best possible plan, counting $15.00 for each car moved"
    assert quality(open_gap) == "At most $5.00 above the best plan, counting $15.00 for each car moved"


def test_a_sheet_has_its_break_between_its_trips_and_the_closed_hours():
    sheet = text_of(driver_files(road_plan())[0].build())
    assert re.search("Trip 1.*Break at the yard, 11:00–11:30.*Trip 2.*Closed 15:00–16:00", sheet, re.DOTALL)


def test_a_cars_identity_reaches_every_file():
    plan = road_plan()
    papers = [file.build() for file in (*driver_files(plan), *broker_files(plan))]
    data = (sheets_of(plan)["Stops"], sheets_of(plan)["Brokers"], routes_geojson(plan), plan_json(plan))
    for text in (*papers, *map(str, data), str(details_of_car(plan, 1, NOT_STARTED))):
        assert all(value in text for value in IDENTITY.values())


def test_papers_carry_date_and_version_and_only_a_trucks_own_has_its_link():
    edition = Edition(MONDAY, 3, truck_links={"T1": "https://office.example/t/secret"})
    (sheet,), orders = driver_files(small_plan(), edition), broker_files(small_plan(), edition)
    assert all("Monday 1 March 2027, version 3<" in file.build() for file in (sheet, *orders))
    assert re.search('href="https://office.example/t/secret"[^>]*><svg', sheet.build())
    assert not any("secret" in order.build() for order in orders)
    assert "a draft, not sent" in driver_files(small_plan(), Edition(MONDAY, 4, sent=False))[0].build()


def test_each_driver_and_broker_reads_their_own_language():
    plan = small_plan()
    settings = plan.problem.settings.changed(trucks=[Truck(name="T1", language="fr"), Truck(name="T2")])
    rates = replace(plan.problem.rates, languages=(("Winch", "fr"),))
    plan = replace(plan, problem=replace(plan.problem, settings=settings, rates=rates))
    papers = (*driver_files(plan), *broker_files(plan))
    languages = {file.title: re.findall('<html lang="(..)', file.build())[0] for file in papers}
    assert languages == {"T1": "fr", "T2": "en", "Hook": "en", "Winch": "fr"}
    since = Edition(MONDAY, 1, driver_languages={"T1": "en", "T2": "fr"}, broker_languages={"Hook": "fr"})
    papers = (*driver_files(plan, since), *broker_files(plan, since))
    languages = {file.title: re.findall('<html lang="(..)', file.build())[0] for file in papers}
    assert languages == {"T1": "en", "T2": "fr", "Hook": "fr", "Winch": "fr"}


def test_a_trip_on_a_toll_road_is_marked():
    plan = replace(road_plan(), toll_legs=frozenset({(1, 3)}))
    assert [trip["toll"] for trip in plan_json(plan)["trucks"][0]["trips"]] == [False, True]
    assert trips_part(plan).count("toll road") == driver_files(plan)[0].build().count("Toll road") == 1


def test_progress_shows_what_is_done_and_what_is_now_expected():
    plan = small_plan()
    progress = Progress(600, {0: CarProgress("loaded", 575), 1: CarProgress("expected", 625, will_miss=True)})
    marks = [("loaded",), ("expected", "will-miss"), ()]
    assert [span.marks[:2] for span in spans_of(plan, "loading", progress)] == marks
    assert [(span.start, span.end) for span in spans_of(plan, "delayed", progress)] == [(625, 645)]
    pins = plan_features(plan, progress=progress)["trucks"][0]["trips"][0]["stops"]
    assert [tuple(pin["marks"]) for pin in pins] == marks
    assert "Loaded at 09:35" in pins[0]["lines"]


@pytest.mark.slow
def test_a_trip_that_came_back_empty_is_still_drawn(tmp_path):
    day = replace(tiny_day(), choices=Choices(cancelled=frozenset({0})))
    (trip,) = Plan.of_routes(tiny_day(), {"T1": [(0,)]}).trips
    plan = Plan(day, (replace(trip, stops=(), wasted=trip.stops, as_driven=True),))
    (drawn,) = plan_features(plan)["trucks"][0]["trips"]
    assert (len(drawn["legs"]), [pin["label"] for pin in drawn["stops"]]) == (2, ["✕"])
    assert len(write_all(plan, tmp_path)) == 6
