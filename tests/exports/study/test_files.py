import base64
import io
import json
import re
import sys
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from elv_core.exports.study.charts import study_charts
from elv_core.exports.study.json_data import study_json
from elv_core.exports.study.meeting_page import study_page
from elv_core.exports.study.report import report_text, study_report
from elv_core.exports.study.workbook import study_workbook
from elv_core.language import speaking
from elv_core.studies.findings.changed_hands import lineup_of
from elv_core.studies.scenarios.fleets import FleetQuestion
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.scenarios.setting_ranges import DIALS, sweep_scenarios
from tests.days import car, tiny_day
from tests.studies.studying import dated_cars, tiny_run, tiny_study, unproven

CHEAP = Scenario(name="Cheap", trip_dollars=-20)
AWKWARD = ["=1+1", "</script><b>x</b>", "{{ 7*7 }} ${x} 'a\" \\", "constructor"]


def sweep(swept):
    scenarios = sweep_scenarios(swept, DIALS[swept].usual_values, tiny_day().settings)
    return tiny_study(*scenarios[1:], kind="sweep", swept=swept)


STUDIES = {
    "scenarios": lambda: tiny_study(CHEAP, Scenario(name="Penalty", idle_penalty=1), planner=unproven(3)),
    "nothing comparable": lambda: tiny_study(Scenario(name="Penalty", idle_penalty=1)),
    "not begun": lambda: tiny_run(CHEAP).study,
    "no cars": lambda: tiny_study(CHEAP, cars=[]),
    "no trucks": lambda: tiny_study(CHEAP, trucks=[]),
    "fleet": lambda: tiny_study(kind="fleet", fleets=FleetQuestion(), cars=[car(broker_price=None)]),
    "fleet over days": lambda: tiny_study(kind="fleet", fleets=FleetQuestion(), cars=dated_cars(5), idle_penalty=1),
    "replay": lambda: tiny_study(kind="replay", cars=dated_cars(2, actual_cost=50, collected_by="Nord")),
    **{swept: lambda swept=swept: sweep(swept) for swept in DIALS},
}


def sheets(study, co2=0.5):
    book = openpyxl.load_workbook(io.BytesIO(study_workbook(study, co2)))
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)
    return {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in sheet.values][1:] for sheet in book
    }


def chart_words(page):
    pictures = re.findall(r'<img src="data:image/svg\+xml;base64,([^"]+)"', page)
    return [list(ElementTree.fromstring(base64.b64decode(picture)).itertext()) for picture in pictures]


@pytest.mark.slow
@pytest.mark.parametrize("kind", STUDIES)
def test_every_kind_of_study_is_told_conclusion_first_in_every_form(kind):
    study = STUDIES[kind]()
    report, page = study_report(study), study_page(study)
    assert report_text(report).split("\n\n")[1] == report.conclusion
    assert sheets(study)["Summary"][0]["In words"] == report.conclusion
    assert json.loads("".join(study_json(study, lambda day: {}, 1)))["conclusion"] == report.conclusion
    assert report.conclusion in page.partition("<h2>")[0]
    assert len(chart_words(page)) == len(study_charts(study))
    assert not re.search(r"<script|https?://", page)


@pytest.mark.slow
@pytest.mark.parametrize("kind", STUDIES)
def test_json_is_the_same_whoever_made_the_study_and_whoever_reads_it(kind):
    def printed(language):
        with speaking(language):
            return "".join(study_json(STUDIES[kind](), lambda day: {}, 1))

    assert printed("pseudo") == printed("fr") == printed("en")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["fleet", "fleet over days", "replay", "idle_penalty", "margin_minutes"])
def test_every_word_of_a_report_comes_from_the_catalogue(kind):
    study = STUDIES[kind]()
    with speaking("pseudo"):
        text = report_text(study_report(study))
    while "⟦" in text:
        text = re.sub("⟦[^⟦⟧]*⟧", "", text)
    assert set(re.findall(r"[^\W\d]{2,}", text)) <= {"Tiny"}


@pytest.mark.slow
def test_a_french_chart_writes_money_and_months_in_french():
    with speaking("fr"):
        words = " ".join(chart_words(study_page(STUDIES["replay"]()))[0])
    assert ("100\N{NO-BREAK SPACE}$" in words, "nov." in words) == (True, True)


def test_without_vl_convert_the_page_has_its_figures_and_says_where_the_charts_are(monkeypatch):
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    page = study_page(tiny_study(CHEAP))
    assert ("<img" in page, "cannot draw charts" in page, "Cheaper by" in page) == (False, True, True)


def test_the_workbook_has_real_numbers_under_the_headings_that_programs_know():
    book = sheets(tiny_study(CHEAP, Scenario(name="No trucks", three_car_trucks=0), idle_penalty=1))
    assert list(book) == ["Summary", "Cost", "Work", "Each run", "Base fleet", "Scenarios"]
    assert book["Cost"][0]["Scenario"] == "Base"
    assert list(book["Cost"][1].items()) == [
        ("Scenario", "Cheap"),
        ("Against the base", "Cheaper by 2.9%"),
        ("Total", 660),
        ("Total, less the base", -20),
        ("Cash", 70),
        ("Cash, less the base", -20),
        ("Idle cost", 590),
        ("Idle cost, less the base", 0),
    ]
    base, _, none = book["Work"]
    assert (base["km"], base["CO₂ (kg)"], base["Time use"]) == (40, 20, pytest.approx(130 / 720))
    assert (none["Own cars, less the base"], none["Fleet share, less the base"]) == (-3, -1)


@pytest.mark.slow
def test_a_total_under_another_penalty_is_in_no_difference_and_no_bar():
    study = STUDIES["scenarios"]()
    assert sheets(study)["Cost"][2]["Total, less the base"] is None
    [words] = chart_words(study_page(study))
    assert "Cheap" in words
    assert "Penalty" not in words


@pytest.mark.slow
def test_the_chart_puts_the_largest_change_first():
    changes = {"Small": 1, "Largest": -30, "Middling": 12}
    [words] = chart_words(study_page(tiny_study(*(Scenario(name=n, trip_dollars=d) for n, d in changes.items()))))
    assert [word for word in words if word in changes] == ["Largest", "Middling", "Small"]


def test_a_replay_s_tables_set_plans_against_brokers_and_what_was_done():
    book = sheets(STUDIES["replay"]())
    assert [(row["How"], row["Cash"]) for row in book["Cost"]] == [
        ("As planned", 180),
        ("All to brokers", 600),
        ("Really done", 300),
    ]
    carriers = {row["Carrier"]: (row["Planned: a day"], row["Really: a day"]) for row in book["Who collects"]}
    assert carriers == {"Our fleet": (3, 0), "Ours: T1": (3, 0), "Brokers": (0, 3), "Broker: Nord": (None, 3)}
    assert [(day["Date"], day["Really spent"]) for day in book["Day by day"]] == [
        ("2018-11-01", 150),
        ("2018-11-02", 150),
    ]


@pytest.mark.slow
def test_names_stay_text():
    cars = [car(name) for name in AWKWARD]
    scenarios = [Scenario(name=name, broker_dollars=-99 + number) for number, name in enumerate(AWKWARD)]
    study = tiny_study(*scenarios, cars=cars)
    study = replace(study, brief=replace(study.brief, list_name=AWKWARD[1]))
    results = study.days[0].results
    plans = {number: results[number].plan(study.brief.scenarios[number].apply(tiny_day(cars))) for number in results}
    page = study_page(study, lineup=lineup_of(study, 0, plans, (0, 2)))
    assert "changed hands, ringed" in page
    assert "<b>" not in page
    assert set(AWKWARD) <= set(chart_words(page)[0])
    assert [row["Scenario"] for row in sheets(study)["Cost"][1:]] == AWKWARD


def test_margins_that_give_one_plan_share_one_label():
    (chart,) = study_charts(sweep("margin_minutes"))
    assert re.search(r"15\smin, 30\smin", json.dumps(chart.spec, ensure_ascii=False))
