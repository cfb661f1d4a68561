"""The working day: a date and a yard, with its list, its trucks, each version of its plan, and what happened."""

from elv_core.workdays.day import Day as Day
from elv_core.workdays.entries import DayKey as DayKey
from elv_core.workdays.entries import Report as Report
from elv_core.workdays.entries import Version as Version
from elv_core.workdays.record import DayConflict as DayConflict
from elv_core.workdays.record import Workdays as Workdays
