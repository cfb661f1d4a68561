"""The setbacks that the dispatcher answers with one action: it is recorded, and the day is planned again."""

from collections.abc import Iterable
from functools import reduce

from elv_core.dispatch.decisions import give_to_broker
from elv_core.errors import ElvError, InputError
from elv_core.language import _, ngettext
from elv_core.model.plan import Plan
from elv_core.office.days.day import Day
from elv_core.office.days.lineup_verbs import LineupVerbs
from elv_core.office.days.verbs import PlanVerbs, Solve
from elv_core.office.tracking.verbs import ReportVerbs
from elv_core.solvers.contract import Options


class SetbackVerbs(PlanVerbs, LineupVerbs, ReportVerbs):
    def pass_on(
        self, seen: Day, car_ids: Iterable[int], to: str | None = None, options: Options | None = None
    ) -> Solve:
        """Their broker refuses these cars. They go to the broker `to`, or else to a truck or the next cheapest."""
        ids = list(car_ids)
        refusals = self.refused(seen.key, ids)
        why = ngettext("A broker refused {count} car", "A broker refused {count} cars", len(ids))
        if to is None or seen.current is None:
            return self.plan(seen, options, why=why)
        numbers = [number for number in map(seen.current.number_of, ids) if number is not None]

        def given(plan: Plan) -> Plan:
            return reduce(lambda draft, car: give_to_broker(draft, car, to), numbers, plan)

        try:
            return self.decide(seen, given, why, options)
        except ElvError:  # so that she can choose again, from the same place
            self.undo_reports(seen.key, [refusal.id for refusal in refusals])
            raise

    def plan_at_pace(self, seen: Day, options: Options | None = None) -> Solve:
        """Make the day as slow as the trucks have shown it to be, and plan with that."""
        if not (seen.outcome and (pace := seen.outcome.pace)):
            raise InputError(_("The trucks are no longer running slower than planned."))
        since = seen.lineup.slower_from if seen.lineup.slower_percent else pace.since
        self.set_slower(seen.key, pace.slower_percent, since=since)
        why = _("Planned with driving {percent}% slower", percent=round(pace.slower_percent))
        return self.plan(seen, options, why=why)
