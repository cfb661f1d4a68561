import gc
import re
import weakref
from dataclasses import replace

import pytest

from elv_core.exports.map.backdrop import backdrop
from elv_core.exports.map.features import plan_features
from elv_core.exports.map.folium_map import map_html
from elv_core.exports.plan.report import report_html
from tests.exports.plans import AWKWARD, awkward_plan, small_plan


def dashes(plan):
    return [leg["dashed"] for leg in plan_features(plan)["trucks"][0]["trips"][0]["legs"]]


def test_only_a_road_leg_without_its_shape_is_dashed():
    plan = small_plan()
    on_roads = replace(plan.problem, table=replace(plan.problem.table, source="osrm"))
    assert dashes(plan) == [False] * 4
    assert dashes(replace(plan, problem=on_roads, shapes={(0, 1): ((45.5, -73.6),) * 2})) == [True, False, True, True]


def test_highlighted_cars_are_marked_wherever_they_go():
    data = plan_features(small_plan(), highlight={1, 3})
    pins = [*data["trucks"][0]["trips"][0]["stops"], *(pin for group in data["others"] for pin in group["cars"])]
    assert [pin["title"] for pin in pins if "highlighted" in pin["marks"]] == ["B", "D"]


@pytest.mark.slow
def test_the_maps_page_holds_no_outside_address_and_no_live_text():
    html = map_html(awkward_plan())
    assert not re.search("https?://", html)
    assert not any(text in html for text in AWKWARD)


def test_the_backdrop_names_the_nearby_towns_largest_first():
    near_laval = backdrop([(45.6, -73.7)])
    assert [name for name, _ in near_laval["towns"][:2]] == ["Montreal", "Laval"]
    assert "Saint-Jean-sur-Richelieu" in dict(near_laval["towns"])
    assert 5_000 < len(near_laval["land"]["steps"]) <= 30_000


def test_outside_canada_the_backdrop_is_empty():
    paris = backdrop([(48.85, 2.35)])
    assert (paris["towns"], paris["land"]["steps"]) == ([], [])


@pytest.mark.slow
def test_what_was_built_for_a_plan_does_not_keep_it_alive():
    plan = small_plan()
    report_html(plan)
    gone, plan = weakref.ref(plan), small_plan()
    report_html(plan)
    report_html(small_plan())  # the reasons remember the last two plans
    gc.collect()
    assert gone() is None
