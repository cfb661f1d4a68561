"""What a reader must know before trusting a study."""

from collections.abc import Iterator, Sequence

from elv_core.language import _, joined, ngettext
from elv_core.model.risk import risk_basis
from elv_core.model.travel import SOURCE_LABELS
from elv_core.model.units import dollars
from elv_core.studies.findings import replay
from elv_core.studies.findings.advice import advice_of
from elv_core.studies.findings.comparison import Row, Verdict, against_base, rows_of
from elv_core.studies.scenarios.in_words import truck_day_cost
from elv_core.studies.study import Study
from elv_core.waiting.in_words import FORECAST_CAVEAT

_MOST_LISTED = 5


def total_explained(study: Study) -> str:
    return _(
        "We pay for our trips and the brokers. Savings and totals also count the time that trucks stand idle, as a "
        "truck and driver cost {cost} a day, used or not.",
        cost=truck_day_cost(study.brief.penalty(0), study.brief.settings),
    )


def problems(study: Study) -> list[str]:
    """What is missing from the results, or doubtful in the list."""
    found = [study.error] if study.error else []
    if study.state == "stopped" and study.brief.fleets:
        found.append(_("The search was stopped before its end."))
    elif study.state == "stopped":
        found.append(
            _("The study was stopped with {done:,} of {all:,} plans made.", done=study.runs_done, all=study.runs)
        )
    found += _first_few(list(_failures(study)))
    compared = len(study.compared_days)
    if study.state == "stopped" and compared and any(each.waiting for each in study.compared_days[-1].results.values()):
        found.append(_("Some cars were still waiting, and the totals leave them out."))
    if study.state != "running" and 0 < compared < len(study.days):
        found.append(
            ngettext(
                "Totals cover the {count:,} day with full results, out of {all:,}.",
                "Totals cover the {count:,} days with full results, out of {all:,}.",
                compared,
                all=len(study.days),
            )
        )
    return found + _first_few(list({str(warning): warning for day in study.days for warning in day.warnings}.values()))


def notes(study: Study, co2_kg_per_km: float) -> list[str]:
    """How to read the results."""
    rows = rows_of(study)
    return list(_notes(study, rows, co2_kg_per_km)) if rows else []


def _notes(study: Study, rows: Sequence[Row], co2_kg_per_km: float) -> Iterator[str]:
    if study.brief.kind == "methods":
        yield _(
            "All three plan without breaks, rush hours, dealers’ closed hours and the rule that plans must hold, which "
            "the thesis’s methods cannot state. So these are not plans to drive. Each method has one core and the "
            "same time limit."
        )
    else:
        yield _proof(study)
        yield from _holding_notes(study, rows)
        yield from _waiting_notes(study)
        yield from _comparisons(rows)
    if study.brief.kind == "fleet":
        yield from _fleet_notes(study)
    if study.brief.kind == "replay":
        yield from _replay_notes(study)
    elif rows[0].figures.holds is not None:
        holds = _("A plan holds on a day when no car is late and no driver works overtime.")
        yield joined([holds, risk_basis(study.brief.settings)], by="spaces")
    if len(study.days) == 1 and study.brief.kind != "fleet":
        yield _("This is a single day. Check a lasting decision on many days.")
    yield _(
        "CO₂ is {factor:g} kg a km, for our own trucks only. Brokers’ driving is unknown, so less CO₂ here does not "
        "mean less in all.",
        factor=co2_kg_per_km,
    )
    for source in filter(None, dict.fromkeys(day.travel_source for day in study.days)):
        yield _("{sentence}.", sentence=SOURCE_LABELS[source])


def _failures(study: Study) -> Iterator[str]:
    brief = study.brief
    for day in study.days:
        whole_day = len(day.failures) == len(brief.scenarios) or (brief.fleets and 0 in day.failures)
        if whole_day and len(set(map(str, day.failures.values()))) == 1:
            yield _("{day} has no plan: {reason}", day=day.label, reason=day.failures[0])
            continue
        for number, reason in day.failures.items():
            name = brief.label(number)
            if day.date:
                yield _("“{name}” has no plan on {day}: {reason}", name=name, day=day.label, reason=reason)
            else:
                yield _("“{name}” has no plan: {reason}", name=name, reason=reason)


def _first_few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], _("And {more:,} more like these.", more=more)] if more > 1 else lines


def _proof(study: Study) -> str:
    plans = [result.figures for day in study.compared_days for result in day.results.values()]
    unproven = [plan.gap for plan in plans if not plan.proven]
    if not unproven and study.chooses_days:
        return _("Every plan is proven to be the best possible for the cars taken that day.")
    if not unproven:
        return _("Every plan is proven to be the best possible.")
    return _(
        "Plans proven to be the best possible: {proven:,} of {all:,}. With more time, any other might cost up to "
        "{amount} less.",
        proven=len(plans) - len(unproven),
        all=len(plans),
        amount=dollars(max(unproven)),
    )


def _holding_notes(study: Study, rows: Sequence[Row]) -> Iterator[str]:
    if not study.brief.settings.rules.holds:
        return
    if not all(row.figures.proven for row in rows):
        yield _("Plans must hold, but a proof is against all plans. So a small gap may stay, however long the search.")
    if failing := sum(not day.keeps(row.rules) for row in rows for day in row.days):
        yield ngettext(
            "{count:,} plan does not hold as often as asked: none that does was found in the time.",
            "{count:,} plans do not hold as often as asked: none that does was found in the time.",
            failing,
        )


def _waiting_notes(study: Study) -> Iterator[str]:
    if study.chooses_days:
        yield _(
            "Cars may wait, and no day knows a car before its date. Every working day of the period counts, idle "
            "trucks included. A proof covers one day’s plan for the cars taken that day."
        )
        yield joined([FORECAST_CAVEAT, _("A small difference between totals may come from that.")], by="spaces")
    elif any(scenario.leeway_days for scenario in study.brief.scenarios):
        yield _("On a single day no car can wait. To see what more days are worth, study several days.")


def _comparisons(rows: Sequence[Row]) -> Iterator[str]:
    if any(row.scenario.broker for row in rows):
        yield _("A change to one broker’s prices leaves alone the prices on the list that do not name that broker.")
    verdicts = {change.verdict for change in against_base(rows).values()}
    if Verdict.TOO_CLOSE in verdicts:
        yield _("“Too close to call” marks a difference so small that a longer search could reverse it.")
    if Verdict.OTHER_PENALTY in verdicts:
        yield _("Where a truck’s day has another price, the total is no saving or loss: compare what is paid.")
    if Verdict.OTHER_CARS in verdicts:
        yield _(
            "An uncollected car costs nothing here, so plans that leave different numbers are not compared on cost."
        )


def _fleet_notes(study: Study) -> Iterator[str]:
    if not study.brief.penalty(0):
        yield _("A truck costs nothing to own in these settings, so a larger fleet never looks dearer.")
    advice = advice_of(study)
    if advice and advice.moves.add and study.state == "finished" and not advice.one_larger:
        yield _("The advice adds as many trucks as were allowed, so allowing more may give a better fleet.")
    yield _(
        "A truck costs its day, its trips and its km. What it sells for, or costs to buy or to move, is not counted."
    )
    yield _("Every car is collected on its own date, by a truck of any yard.")


def _replay_notes(study: Study) -> Iterator[str]:
    days = replay.replayed_days(study)
    if unpriced := sum(day.all_brokered is None for day in days):
        yield ngettext(
            "On {count:,} day, brokers alone could not take the same cars: some have no price.",
            "On {count:,} days, brokers alone could not take the same cars: some have no price.",
            unpriced,
        )
    if not any(day.actual for day in study.days):
        yield _("Nothing says what was really done. Replay days that were reported, or add actual_cost to the list.")
        return
    yield _(
        "What was really done counts only on days where every car has the figure. It is set against what the plans "
        "pay, so a list’s actual_cost must include what our own trips cost."
    )
    if replay.actual_carriers(days):
        yield _("In collected_by, one of our trucks’ names, “truck” or “own” is our fleet. Any other name is a broker.")
