"""A study as data, for other programs."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from elv_core.exports.plan.json_data import plan_json
from elv_core.language import speaking
from elv_core.model.plan import Plan
from elv_core.model.units import rest_of, to_cents
from elv_core.studies.findings import replay
from elv_core.studies.findings.advice import Advice, advice_of, busiest_for_brokers
from elv_core.studies.findings.caveats import problems
from elv_core.studies.findings.comparison import Difference, Row, against_base, rows_of
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.findings.safe_margin import smallest_safe_margin
from elv_core.studies.plan_figures import Figures
from elv_core.studies.scenarios.fleets import Moves, TruckKind
from elv_core.studies.study import Study

FORMAT = 1
_OF_A_TRUCK = {"name", "capacity", "trip_cost", "km_cost", "shift_start", "shift_end"}

Json = dict[str, Any]
PlansOfDay = Callable[[int], Mapping[int, Plan]]


def study_json(study: Study, plans_of: PlansOfDay, co2_kg_per_km: float) -> Iterator[str]:
    """The text, in pieces. A year's plans are rebuilt and written a day at a time, never held together."""
    pieces = _pieces(study, plans_of, co2_kg_per_km)
    while True:
        with speaking("en"):  # piece by piece, or the caller would speak English between them
            piece = next(pieces, None)
        if piece is None:
            return
        yield piece


def _pieces(study: Study, plans_of: PlansOfDay, co2_kg_per_km: float) -> Iterator[str]:
    head: Json = {
        "format": FORMAT,
        "state": study.state,
        "conclusion": str(conclusion(study)),
        "warnings": [str(problem) for problem in problems(study)],
        "co2_kg_per_km": co2_kg_per_km,
    }
    days = (_day(study, number, plans_of(number) if day.results else {}) for number, day in enumerate(study.days))
    if study.brief.kind == "replay":
        head |= _replay_totals(study, co2_kg_per_km)
    else:
        head["scenarios"] = _scenarios(study, co2_kg_per_km)
        if study.brief.swept == "margin_minutes":
            safe = smallest_safe_margin(rows_of(study))
            head["smallest_safe_margin"] = safe.margin if safe else None
        if advice := advice_of(study):
            head["advice"] = _advice(study, advice)
        if len(study.days) == 1:
            for scenario, run in zip(head["scenarios"], next(days)["scenarios"], strict=True):
                scenario |= run
            yield _text(head)
            return
    yield _text(head).removesuffix("\n}") + ',\n  "days": [\n'
    for number, day in enumerate(days):
        yield (",\n" if number else "") + _text(day)
    yield "\n]}"


def _text(data: Json) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False)


def _day(study: Study, number: int, plans: Mapping[int, Plan]) -> Json:
    day = study.days[number]

    def run(scenario: int) -> Json:
        error = str(day.failures[scenario]) if scenario in day.failures else None
        return {"plan": plan_json(plans[scenario]) if scenario in plans else None, "error": error}

    if study.brief.kind != "replay":
        runs = [{"name": scenario.name, **run(place)} for place, scenario in enumerate(study.brief.scenarios)]
        return {"date": day.label, "scenarios": runs}
    brokers = day.all_brokered
    return {
        "date": day.label,
        **run(0),
        "all_to_brokers": brokers
        and {**_cents(cash=brokers.cash, total=brokers.total), "uncollected": brokers.uncollected},
        "actual": day.actual and {**_cents(cash=day.actual.cost), "own_cars": day.actual.own_count},
    }


def _scenarios(study: Study, co2_kg_per_km: float) -> list[Json]:
    rows = rows_of(study)
    figures, differences = {row.number: row.figures for row in rows}, against_base(rows)
    return [
        {
            "name": scenario.name,
            "changes": scenario.model_dump(exclude_defaults=True, exclude={"name", "trucks"}),
            **({} if scenario.trucks is None else {"fleet": _fleet(study, number)}),
            "totals": _figures(figures[number], co2_kg_per_km) if number in figures else None,
            "against_base": _difference(differences[number]) if number in differences else None,
        }
        for number, scenario in enumerate(study.brief.scenarios)
    ]


def _fleet(study: Study, scenario: int) -> Json:
    settings = study.brief.settings
    moves = Moves.to(study.brief.trucks(scenario), settings)
    added = (
        {"yard": TruckKind.of(truck, settings).yard, **truck.model_dump(mode="json", include=_OF_A_TRUCK)}
        for truck in moves.add
    )
    return {
        "keep": [truck.name for truck in moves.keep],
        "sell": [truck.name for truck in moves.sell],
        "move": [{"name": truck.name, "yard": truck.yard} for truck in moves.move],
        "add": list(added),
    }


def _advice(study: Study, advice: Advice) -> Json:
    def name(row: Row | None) -> str | None:
        return row.scenario.name if row else None

    search, year = study.search, advice.year
    return {
        "scenario": name(advice.best),
        **_fleet(study, advice.best.number),
        "proven": advice.proven,
        "brokered_on_busiest_day": busiest_for_brokers(advice.best),
        "most_brokered": advice.most_brokered,
        "turns": [{"scenario": name(rival), "broker_percent": percent} for rival, percent in advice.turns.items()],
        "year": year and {"days": year.working_days, **_cents(saving=year.saving, least=year.least, most=year.most)},
        **_cents(truck_pays_under=advice.truck_pays_under),
        "search": search
        and {
            "fleets": search.fleets,
            "all_counted": search.whole,
            "rivals": search.rivals,
            **_cents(could_save=search.could_save),
            "plans_made": search.plans,
            "plans_spared": search.spared,
        },
    }


def _difference(change: Difference) -> Json:
    amounts = _cents(cash=change.cash, idle_cost=change.idle_cost, total=change.total)
    return {"verdict": change.verdict.name.lower(), **amounts, **_cents(least=change.least, most=change.most)}


def _replay_totals(study: Study, co2_kg_per_km: float) -> Json:
    def match(other: replay.Match | None) -> Json | None:
        if other is None:
            return None
        planned = _cents(planned_cash=other.planned.cash, planned_total=other.planned.total)
        return {"days": other.days, **_cents(cash=other.cash, total=other.total), **planned}

    days = replay.replayed_days(study)
    return {
        "totals": {"days": len(days), **_figures(Figures.summed([day.planned for day in days]), co2_kg_per_km)},
        "all_to_brokers": match(replay.against_brokers(days)),
        "actual": match(replay.against_actual(days)),
    }


def _figures(figures: Figures, co2_kg_per_km: float) -> Json:
    return {
        "cars": figures.cars,
        "own_cars": figures.own_cars,
        "uncollected": figures.uncollected,
        "trips_by_truck": dict(figures.trips_by_truck),
        "fleet_share": round(figures.fleet_share, 4),
        "time_use": round(figures.time_use, 4),
        "holds": None if figures.holds is None else round(figures.holds, 4),
        "km": round(figures.km, 2),
        "co2_kg": round(figures.km * co2_kg_per_km, 1),
        **_cents(
            cash=figures.cash, idle_cost=rest_of(figures.total, figures.cash), total=figures.total, gap=figures.gap
        ),
    }


def _cents(**amounts: float | None) -> Json:
    return {name: None if amount is None else to_cents(amount) for name, amount in amounts.items()}
