"""The settings that timed drives and loadings suggest, and how well they foretell days that were left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.settings import USUAL_RUSH_HOURS, RushHour, Settings
from elv_core.roads.calibration.fitting import Fit, fit
from elv_core.roads.calibration.spans import FACTOR, FIRST_RUSH, LOADING, OFFSET, Hours, Mask, Observation, Spans
from elv_core.roads.contract import Floats, Progress, quietly

FEWEST_DRIVES = 3  # a line through two has no error, and says nothing
_FEWEST_FOR_A_FIGURE = 10  # loadings, or drives in a rush hour: with fewer, the figure stays as it is
_FEWEST_FOR_SPREAD = 30
_FOLDS = 5
_USUAL_LOADING_MINUTES = 20
_BELIEVABLE_FACTORS = (0.1, 20)


@dataclass(frozen=True, eq=False)
class Proposal:
    now: Settings
    proposed: Settings
    spans: Spans
    expected: Floats  # minutes, by the fit
    sound: Mask  # the spans that were believed
    left_out: int  # observations that go nowhere, or that the source has no road for
    days: int  # with fewer than two, the errors are on spans left out, and not on days
    error_now: float  # the median, as a share of the observed time
    error_proposed: float  # the same, each span being foretold by a fit that did not see its day

    def holds_for(self, settings: Settings) -> bool:
        """Whether the settings still have the distances and the rush hours that were fitted."""
        return _with_times_of(self.now, settings).travel == self.now.travel and (
            settings.travel.rush_hours in (self.now.travel.rush_hours, self.proposed.travel.rush_hours)
        )

    def applied_to(self, settings: Settings) -> Settings:
        return _with_times_of(self.proposed, settings)


def propose(observations: Sequence[Observation], settings: Settings, progress: Progress = quietly) -> Proposal:
    spans = Spans.measured(observations, settings.travel, progress)
    spans = spans[np.isfinite(spans.source_minutes) & (spans.drives | spans.loads) & (spans.minutes > 0)]
    if spans.drives.sum() < FEWEST_DRIVES or np.ptp(spans.source_minutes[spans.drives]) < 1:
        raise InputError(
            _(
                "A fit needs at least {fewest} trips of different lengths, each between two places.",
                fewest=FEWEST_DRIVES,
            )
        )
    rushes = settings.travel.rush_hours or tuple(rush.changed(factor=1) for rush in USUAL_RUSH_HOURS)
    hours, travel = [(rush.start, rush.end) for rush in rushes], settings.travel
    line = (travel.time_factor, travel.time_offset_minutes)
    now = np.array([*line, settings.rules.loading_minutes or 0.5, *(rush.factor for rush in rushes)], dtype=np.float64)
    found, folds = _best_fit(spans, now, hours), _folds(spans)
    foretold = np.empty(len(spans))
    for number, fold in enumerate(folds):
        progress(_("Trying the fit on days left out"), number / len(folds))
        foretold[fold] = np.add(*spans[fold].expected(_best_fit(spans[~fold], now, hours).figures, hours))
    return Proposal(
        now=settings,
        proposed=_with_figures(settings, rushes, found, spans),
        spans=spans,
        expected=np.add(*spans.expected(found.figures, hours)),
        sound=found.soundness > 0.5,
        left_out=len(observations) - len(spans),
        days=len(np.unique(spans.day)) if spans.day.all() else 0,
        error_now=_typical_error(spans, np.add(*spans.expected(now, hours))),
        error_proposed=_typical_error(spans, foretold),
    )


def _with_times_of(other: Settings, settings: Settings) -> Settings:
    fitted = ("time_factor", "time_offset_minutes", "rush_hours", "spread")
    return settings.changed(
        travel=settings.travel.changed(**{name: getattr(other.travel, name) for name in fitted}),
        rules=settings.rules.changed(loading_minutes=other.rules.loading_minutes),
    )


def _best_fit(spans: Spans, now: Floats, hours: Hours) -> Fit:
    """With fixed minutes added to each drive only where the times clearly call for them."""
    start, free = now.copy(), np.zeros(len(now), dtype=bool)
    start[OFFSET], free[FACTOR] = 0, True
    if spans.loads.sum() >= _FEWEST_FOR_A_FIGURE:
        start[LOADING], free[LOADING] = _USUAL_LOADING_MINUTES, True
    halfway = (spans.depart + spans.source_minutes / 2)[spans.drives & ~np.isnan(spans.depart)]
    in_rush = np.array([(begins <= halfway) & (halfway < ends) for begins, ends in hours])
    if (~in_rush.any(axis=0)).sum() >= _FEWEST_FOR_A_FIGURE:
        free[FIRST_RUSH:] = in_rush.sum(axis=1) >= _FEWEST_FOR_A_FIGURE
    plain = fit(spans, start, free, hours)
    if (spans.drives & ~spans.loads).sum() < FEWEST_DRIVES:  # they could not be told from loading
        return plain
    with_offset = fit(spans, plain.figures, free | (np.arange(len(free)) == OFFSET), hours)
    return with_offset if with_offset.log_likelihood > plain.log_likelihood + np.log(len(spans)) else plain


def _folds(spans: Spans) -> list[Mask]:
    days, groups = np.unique(spans.day, return_inverse=True)
    if len(days) < 2 or not days.all():
        groups = np.arange(len(spans))
    return [groups % _FOLDS == fold for fold in range(min(_FOLDS, groups.max() + 1))]


def _typical_error(spans: Spans, foretold: Floats) -> float:
    return float(np.median(np.abs(foretold - spans.minutes) / spans.minutes))


def _with_figures(settings: Settings, rushes: Sequence[RushHour], found: Fit, spans: Spans) -> Settings:
    factor, offset, loading, *rush_factors = found.figures.tolist()
    drives = spans[spans.drives]
    longer = drives.source_minutes > drives.source_minutes.mean()
    falls = np.median(drives.minutes[longer]) < np.median(drives.minutes[~longer]) and not drives.loads.any()
    unbelievable = InputError(
        _(
            "These trips give no believable line. "
            "Check that the times are minutes of driving, and that each is on the row of its trip."
        )
    )
    if falls or not _BELIEVABLE_FACTORS[0] <= factor <= _BELIEVABLE_FACTORS[1]:
        raise unbelievable
    try:
        fitted = [rush.changed(factor=round(slower, 2)) for rush, slower in zip(rushes, rush_factors, strict=True)]
        travel = settings.travel.changed(
            time_factor=round(factor, 2),
            time_offset_minutes=round(offset, 1) + 0.0,
            rush_hours=[rush for rush in fitted if settings.travel.rush_hours or rush.factor > 1],
            spread=round(found.spread, 3) if len(spans) >= _FEWEST_FOR_SPREAD else settings.travel.spread,
        )
        return settings.changed(travel=travel, rules=settings.rules.changed(loading_minutes=round(loading)))
    except ValueError as error:
        raise unbelievable from error
