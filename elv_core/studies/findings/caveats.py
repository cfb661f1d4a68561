"""What a reader must know before trusting a study."""

from collections import Counter
from collections.abc import Iterator, Sequence

from elv_core.model.travel import SOURCE_LABELS
from elv_core.model.units import counted, dollar_rate, dollars
from elv_core.studies.findings import replay
from elv_core.studies.findings.comparison import Row, Verdict, against_base, rows_of
from elv_core.studies.scenarios.fleet_mixes import best_fleet, mix_of
from elv_core.studies.study import Study

_MOST_LISTED = 5


def problems(study: Study) -> list[str]:
    """What is missing from the results, or doubtful in the list."""
    found = [study.error] if study.error else []
    if study.state == "stopped":
        found.append(f"The study was stopped after {study.runs_done:,} of {counted(study.runs, 'run')}.")
    found += _first_few(list(_failures(study)))
    compared = len(study.compared_days)
    if study.state != "running" and 0 < compared < len(study.days):
        found.append(f"Totals cover the {counted(compared, 'day')} with full results, out of {len(study.days):,}.")
    return found + _first_few(list(dict.fromkeys(warning for day in study.days for warning in day.warnings)))


def notes(study: Study, co2_kg_per_km: float) -> list[str]:
    """How to read the results."""
    rows, brief = rows_of(study), study.brief
    if not rows:
        return []
    sources = dict.fromkeys(day.travel_source for day in study.days)
    return [
        f"Cash is trips plus brokers. The total adds idle cost: {dollar_rate(brief.penalty(0))} for each idle "
        "minute of every truck in the fleet, used or not.",
        _proof(study),
        *_comparisons(rows),
        *(_fleet_notes(study, rows) if brief.kind == "fleet" else ()),
        *(_replay_notes(study) if brief.kind == "replay" else ()),
        *(["This is a single day. Check a lasting decision on a list of many days."] if len(study.days) == 1 else []),
        f"CO₂ is {co2_kg_per_km:g} kg a km, for our own trucks only. Brokers’ driving is unknown, so less CO₂ here "
        "does not mean less in all.",
        *(f"{SOURCE_LABELS[source]}." for source in sources if source),
    ]


def _failures(study: Study) -> Iterator[str]:
    scenarios = study.brief.scenarios
    for day in study.days:
        if len(day.failures) == len(scenarios) and len(set(day.failures.values())) == 1:
            yield f"{day.label} has no plan: {day.failures[0]}"
            continue
        on = f" on {day.label}" if day.date else ""
        yield from (f"“{scenarios[number].name}” has no plan{on}: {why}" for number, why in day.failures.items())


def _first_few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"And {more:,} more like these."] if more > 1 else lines


def _proof(study: Study) -> str:
    plans = [result.figures for day in study.compared_days for result in day.results.values()]
    unproven = [plan.gap for plan in plans if not plan.proven]
    if not unproven:
        return "Every plan is proven to be the best possible."
    return (
        f"No plan is more than {dollars(max(unproven))} above the best possible ({len(plans) - len(unproven):,} of "
        f"{len(plans):,} proven best). A longer time limit narrows these gaps."
    )


def _comparisons(rows: Sequence[Row]) -> Iterator[str]:
    if any(row.scenario.broker for row in rows):
        yield "A change to one broker’s prices applies to the rate card. Prices written on the list stay as they are."
    verdicts = Counter(change.verdict for change in against_base(rows).values())
    if verdicts[Verdict.TOO_CLOSE]:
        yield "“Too close to call” marks a difference that the gaps of the two plans could explain."
    if verdicts[Verdict.OTHER_PENALTY]:
        yield "Another penalty prices idle time differently, so its total is no saving or loss: compare the cash."
    if verdicts[Verdict.OTHER_CARS]:
        yield "An uncollected car costs nothing here, so plans that leave different numbers are not compared on cost."


def _fleet_notes(study: Study, rows: Sequence[Row]) -> Iterator[str]:
    settings = study.brief.settings
    if not study.brief.penalty(0):
        yield "With no idle penalty a truck costs nothing to own, so a larger fleet never looks dearer."
    best = mix_of(best_fleet(rows).scenario, settings)
    tried = zip(*(mix_of(row.scenario, settings) for row in rows), strict=True)
    if any(count == max(counts) or 0 < count == min(counts) for count, counts in zip(best, tried, strict=True)):
        yield "The best mix lies on the edge of those tried, so a wider range may hold a better one."
    if any(truck.capacity == 1 for truck in settings.trucks):
        yield "Every mix keeps today’s 1-car trucks."
    yield "An added truck has the costs, shift and yard of the last one of its size. Buying and selling are not priced."


def _replay_notes(study: Study) -> Iterator[str]:
    days = replay.replayed_days(study)
    if unpriced := sum(day.all_brokered is None for day in days):
        yield f"On {counted(unpriced, 'day')}, brokers alone could not take the same cars: some have no price."
    if not any(day.actual for day in study.days):
        yield "Add the columns actual_cost and collected_by to the list to compare with what was really done."
        return
    yield (
        "What was really done counts only on days where every car has the figure. Its cost is set against the plans’ "
        "cash, so actual_cost must include what our own trips cost."
    )
    if replay.actual_carriers(days):
        yield "In collected_by, one of our trucks’ names, “truck” or “own” is our fleet. Any other name is a broker."
