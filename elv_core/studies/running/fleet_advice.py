"""A fleet study: the search, then the few more plans that its advice rests on."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.problem import Problem
from elv_core.studies.running.crew import Errand
from elv_core.studies.running.fleet_search import MISSED, FleetSearch
from elv_core.studies.scenarios.fleets import Fleet, FleetQuestion, Kinds, fleets_to_consider, one_more
from elv_core.studies.scenarios.scenario import MAX_SCENARIOS
from elv_core.studies.scenarios.usual import fleet_scenario
from elv_core.studies.study import Search, Study

_FEWEST_DAYS = 12  # a study has the time limit for each day, and for at least so many
_SEARCH_SHARE, _PRICES_SHARE, _POLISH_SHARE = 0.5, 0.7, 0.8  # of that time, by which each step ends
_MOST_MIXES = MAX_SCENARIOS - 20


class FleetAdvice:
    """`days` are by their place in the study. `changed` is given the study as it grows, and the days that are new."""

    def __init__(
        self,
        study: Study,
        question: FleetQuestion,
        days: Mapping[int, Problem],
        work: Callable[[Iterable[Errand]], None],
        changed: Callable[[Study, list[int]], None],
    ) -> None:
        brief = study.brief
        self._study, self._question, self._places, self._changed = study, question, list(days), changed
        self._kinds = Kinds.on_offer(brief.settings, may_move=question.may_move)
        fleets, whole = fleets_to_consider(self._kinds, question)
        self._seconds = brief.time_limit * max(len(days), _FEWEST_DAYS)
        self._found = Search(len(fleets), whole, len(fleets) - 1)
        self._search = FleetSearch(
            list(days.values()),
            self._kinds,
            fleets,
            work,
            brief.time_limit,
            most_brokered=question.most_brokered,
            planned=self._planned,
        )
        tried = (self._kinds.fleet_of(scenario.settings(brief.settings).trucks) for scenario in brief.scenarios)
        self._numbers = {fleet: number for number, fleet in enumerate(tried)}
        for fleet, number in self._numbers.items():
            for day, place in enumerate(days):
                if result := study.days[place].results.get(number):
                    self._search.take(fleet, day, result)

    def run(self, side_by_side: int) -> None:
        search, today, mixes = self._search, self._kinds.today, self._mixes()
        search.plan([*self._numbers, *(fleet for fleet in search.fleets if not any(fleet))])
        search.bound([today])
        for mix in mixes:
            search.try_likeliest(mix)
        search.settle(_SEARCH_SHARE * self._seconds, side_by_side)
        while True:  # unless the winner is proven, a fleet that it is set against may turn out better
            best = search.best
            larger, unbought = self._one_larger(best), self._without_buying(best)
            if search.best == best:
                break
        rivals = [fleet for fleet in dict.fromkeys((larger, today)) if fleet is not None and self._may_turn(fleet)]
        turns = {self._numbers[fleet]: search.turning_percent(fleet, _PRICES_SHARE * self._seconds) for fleet in rivals}
        search.polish(dict.fromkeys((today, best)), _POLISH_SHARE * self._seconds)
        if search.best == best:
            numbers = [None if fleet is None else self._numbers[fleet] for fleet in (larger, unbought)]
            self._found = replace(self._found, one_larger=numbers[0], without_buying=numbers[1], turns=turns)
        self._found = replace(self._found, done=True, spared=search.spared())
        self._tell([])

    def _mixes(self) -> list[list[Fleet]]:
        """Where ranges are given, each mix of sizes in them is planned, whether or not it can win."""
        mixes: dict[tuple[int, ...], list[Fleet]] = defaultdict(list)
        for fleet in self._search.fleets if self._question.ranges else ():
            mixes[tuple(self._kinds.of_size(fleet, size) for size in self._question.ranges)].append(fleet)
        if len(mixes) > _MOST_MIXES:
            raise InputError(_("Choose ranges that make 1 to {most} fleets.", most=_MOST_MIXES))
        return list(mixes.values())

    def _one_larger(self, best: Fleet) -> Fleet | None:
        return self._likeliest(set(one_more(best)).__contains__)

    def _without_buying(self, best: Fleet) -> Fleet | None:
        return self._likeliest(lambda fleet: not self._kinds.bought(fleet)) if self._kinds.bought(best) else None

    def _likeliest(self, fits: Callable[[Fleet], bool]) -> Fleet | None:
        fleets = list(filter(fits, self._search.fleets))
        return self._search.try_likeliest(fleets) if fleets and len(self._numbers) < MAX_SCENARIOS else None

    def _may_turn(self, rival: Fleet) -> bool:
        """Prices cannot make up for cars that are missed."""
        search = self._search
        return sum(rival) != sum(search.best) and search.scores[rival] - search.scores[search.best] < MISSED / 2

    def _planned(self, fleet: Fleet, day: int) -> None:
        search, study = self._search, self._study
        self._found = replace(self._found, plans=self._found.plans + 1)
        fresh = [day] if fleet in self._numbers and day in search.results[fleet] else []
        if not fresh and fleet in search.scores and len(self._numbers) < MAX_SCENARIOS:
            self._numbers[fleet], fresh = len(self._numbers), list(search.results[fleet])
            scenario = fleet_scenario(self._kinds.trucks_of(fleet), study.brief.scenarios)
            study = replace(study, brief=replace(study.brief, scenarios=(*study.brief.scenarios, scenario)))
        days = list(study.days)
        for each in fresh:
            before, result = days[self._places[each]], search.results[fleet][each]
            days[self._places[each]] = replace(before, results={**before.results, self._numbers[fleet]: result})
        self._study = replace(study, days=tuple(days))
        self._tell([self._places[each] for each in fresh])

    def _tell(self, days: list[int]) -> None:
        search, rivals = self._search, self._search.rivals()
        could_save = search.scores[search.best] - search.floor(rivals[0]) if rivals and search.scores else 0
        narrowed = 1 - math.log(1 + len(rivals)) / math.log(1 + len(search.fleets))
        self._found = replace(
            self._found,
            rivals=len(rivals),
            could_save=could_save if could_save < MISSED / 2 else None,
            share=max(self._found.share, min(0.97, 0.8 * narrowed + 0.2 * search.seconds / self._seconds)),
        )
        self._study = replace(self._study, search=self._found)
        self._changed(self._study, days)
