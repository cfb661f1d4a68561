"""Whether a difference between two scenarios is real, or could come from the solver's gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from elv_core.language import _
from elv_core.model.settings import Rules
from elv_core.model.units import HALF_CENT
from elv_core.studies.plan_figures import Figures
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.study import Study


class Verdict(StrEnum):
    """Its value is for programs, and its label for people."""

    CHEAPER = "Cheaper"
    DEARER = "Dearer"
    SAME = "Same total"
    TOO_CLOSE = "Too close to call"
    OTHER_PENALTY = "Not comparable: another penalty"
    OTHER_CARS = "Not comparable: cars uncollected"

    @property
    def label(self) -> str:
        return {
            Verdict.CHEAPER: _("Cheaper"),
            Verdict.DEARER: _("Dearer"),
            Verdict.SAME: _("Same total"),
            Verdict.TOO_CLOSE: _("Too close to call"),
            Verdict.OTHER_PENALTY: _("Compare what is paid"),
            Verdict.OTHER_CARS: _("Not comparable: cars uncollected"),
        }[self]


@dataclass(frozen=True, eq=False)
class Row:
    """A scenario's results on the days that are compared."""

    number: int
    scenario: Scenario
    label: str
    rules: Rules
    days: Sequence[Figures]
    seconds: float = 0.0  # of solving

    @property
    def penalty(self) -> float:
        return self.rules.idle_penalty

    @property
    def margin(self) -> int:
        return self.rules.margin_minutes

    @cached_property
    def figures(self) -> Figures:
        return Figures.summed(self.days)


@dataclass(frozen=True)
class Difference:
    """One scenario less another. What would mislead is None."""

    verdict: Verdict
    cash: float | None = None
    idle_cost: float | None = None
    total: float | None = None
    # The best possible plans of the two differ in total by an amount in this range.
    least: float | None = None
    most: float | None = None


def rows_of(study: Study) -> list[Row]:
    """The scenarios that have results, in the brief's order."""
    days, brief = study.compared_days, study.brief
    return [
        Row(
            number,
            scenario,
            brief.label(number),
            scenario.settings(brief.settings).rules,
            [day.results[number].figures for day in days],
            sum(day.results[number].solve_seconds for day in days),
        )
        for number, scenario in enumerate(brief.scenarios)
        if days and number in days[0].results
    ]


def against_base(rows: Sequence[Row]) -> dict[int, Difference]:
    """Each other scenario's difference from the base, by its number. Empty until the base has a result."""
    if not rows or rows[0].number != 0:
        return {}
    return {row.number: difference(row, rows[0]) for row in rows[1:]}


def difference(row: Row, base: Row) -> Difference:
    if [day.uncollected for day in row.days] != [day.uncollected for day in base.days]:
        return Difference(Verdict.OTHER_CARS)
    ours, theirs = row.figures, base.figures
    if row.penalty != base.penalty:
        return Difference(Verdict.OTHER_PENALTY, cash=ours.cash - theirs.cash)
    total = ours.total - theirs.total
    least, most = total - ours.gap, total + theirs.gap
    verdict = _judge(least, most, proven=ours.proven and theirs.proven)
    return Difference(verdict, ours.cash - theirs.cash, ours.idle_cost - theirs.idle_cost, total, least, most)


def _judge(least: float, most: float, *, proven: bool) -> Verdict:
    if most <= -HALF_CENT:
        return Verdict.CHEAPER
    if least >= HALF_CENT:
        return Verdict.DEARER
    return Verdict.SAME if proven else Verdict.TOO_CLOSE
