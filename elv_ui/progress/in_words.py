"""Reports as the dispatcher reads them."""

from elv_core.language import Text, _, joined, pgettext
from elv_core.model.units import clock
from elv_core.workdays.facts.outcome import CarOutcome
from elv_core.workdays.facts.reports import Kind, Report


def what_happened(kind: Kind) -> Text:
    return {
        Kind.LEFT: _("Left the yard"),
        Kind.ARRIVED: _("Arrived"),
        Kind.LOADED: pgettext("one car", "Collected"),
        Kind.FAILED: _("Not collected"),
        Kind.NOTE: _("Note"),
        Kind.BACK: _("Back at the yard"),
    }[kind]


def reported(report: Report) -> str:
    what = report.reason.label if report.reason else what_happened(report.kind)
    if report.minute is not None:
        what = _("{event} at {time}", event=what, time=clock(report.minute))
    if report.by_phone:
        return what
    return (
        _("{event}, ticked by {who}", event=what, who=report.who)
        if report.who
        else _("{event}, ticked here", event=what)
    )


def car_name(car: CarOutcome) -> str:
    return joined(filter(None, [car.car.dealer_label, car.car.reference, car.car.vehicle]), by="commas")
