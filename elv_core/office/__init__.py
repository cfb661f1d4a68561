"""The office's work: the book of cars, each day's plan, and what happened."""

from elv_core.office.days.day import Day as Day
from elv_core.office.days.record import Version as Version
from elv_core.office.entries import DayKey as DayKey
from elv_core.office.office import Office as Office
from elv_core.office.records import Conflict as Conflict
