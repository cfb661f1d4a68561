"""What a study tries: the usual changes, a manager's own, one setting over a range, or other fleets."""

from elv_core.studies.scenarios.scenario import Scenario

__all__ = ["Scenario"]
