"""Traffic settings and proposals, as the office reads them."""

from elv_core.language import _, joined, ngettext
from elv_core.model.settings import Settings, Travel
from elv_core.model.units import clock, duration, percent
from elv_core.roads.calibration import is_calibrated
from elv_core.roads.calibration.proposal import Proposal


def traffic_in_words(travel: Travel) -> str:
    if not is_calibrated(travel):
        return _("Outside rush hours, driving times are not adjusted for traffic.")
    if not travel.time_offset_minutes:
        return _("Outside rush hours, a drive takes {factor:.2f} × its time on the map.", factor=travel.time_factor)
    return _(
        "Outside rush hours, a drive takes {factor:.2f} × its time on the map, {minutes:+.1f} min.",
        factor=travel.time_factor,
        minutes=travel.time_offset_minutes,
    )


def changes(proposal: Proposal) -> list[tuple[str, str, str]]:
    """Each figure's name, with its value before and as proposed: the traffic factor, and all others that differ."""
    now, proposed = proposal.now, proposal.proposed

    def times(factor: float) -> str:
        return _("× {factor:.2f}", factor=factor)

    def figures(settings: Settings) -> dict[str, str]:
        travel = settings.travel
        slower = {rush.start: rush.factor for rush in travel.rush_hours}
        return {
            _("Traffic factor"): times(travel.time_factor),
            _("Minutes added to a drive"): _("{minutes:.1f} min", minutes=travel.time_offset_minutes),
            **{
                _("Rush hour, {start} to {end}", start=clock(rush.start), end=clock(rush.end)): times(
                    slower.get(rush.start, 1)
                )
                for rush in proposed.travel.rush_hours
            },
            _("Loading a car"): duration(settings.rules.loading_minutes),
            _("How much times vary"): _("± {share:.1%}", share=travel.spread),
        }

    rows = [
        (name, before, after)
        for (name, before), after in zip(figures(now).items(), figures(proposed).values(), strict=True)
    ]
    return [rows[0], *(row for row in rows[1:] if row[1] != row[2])]


def evidence(proposal: Proposal) -> str:
    """What the proposal rests on, and whether it does better."""
    errors = {"before": percent(proposal.error_now), "after": percent(proposal.error_proposed)}
    count, doubted = len(proposal.spans), int((~proposal.sound).sum())
    if proposal.days > 1:
        basis = _("From {count:,} timed drives and loadings, on {days} days.", count=count, days=proposal.days)
        trial = _("On days left out of the fit, the typical error goes from {before} to {after}.", **errors)
    else:
        basis = ngettext("From {count:,} timed trip.", "From {count:,} timed trips.", count)
        trial = _("On trips left out of the fit, the typical error goes from {before} to {after}.", **errors)
    sentences = [basis, trial]
    if proposal.error_proposed > proposal.error_now - 0.005:
        sentences.append(_("That is no better: your figures can stay."))
    if doubted:
        sentences.append(
            ngettext(
                "{count:,} time looks mistaken, and was set aside.",
                "{count:,} times look mistaken, and were set aside.",
                doubted,
            )
        )
    if proposal.left_out:
        sentences.append(
            ngettext(
                "{count:,} trip has no road, or no distance.",
                "{count:,} trips have no road, or no distance.",
                proposal.left_out,
            )
        )
    return joined(sentences, by="spaces")
