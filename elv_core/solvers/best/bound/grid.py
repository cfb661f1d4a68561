"""Truck time in the linear programme: a flow along each stage, through knots a few minutes apart.

A trip or a pause that starts or ends between two knots is shared between them in proportion. Every real plan meets
these rows wherever the knots are, so a coarse grid is quicker and never wrong.
"""

from typing import Self

import numpy as np

from elv_core.solvers.best.kernels import Flags, Floats, Ints, Records
from elv_core.solvers.best.trips.instance import MINUTES, Instance

Flow = tuple[Ints, Floats]  # for each unit, its four knots and their coefficients


class Grid:
    def __init__(self, day: Instance, knots: Flags) -> None:
        """`knots` is by stage and minute. Each stage's ends are added, and what lies outside it is dropped."""
        self._day, self.size, minutes = day, 0, np.arange(MINUTES)
        starts, ends = day.stages["start"][:, None], day.stages["end"][:, None]
        self.knots = (knots & (starts < minutes) & (minutes < ends)) | (minutes == starts) | (minutes == ends)
        self._place = np.empty(knots.shape)  # in knots: 2.5 is halfway from the third to the fourth
        for place, chosen in zip(self._place, self.knots, strict=True):
            place[:] = np.interp(minutes, minutes[chosen], self.size + np.arange(chosen.sum()))
            self.size += int(chosen.sum())

    @classmethod
    def even(cls, day: Instance, spacing: int) -> Self:
        return cls(day, np.tile(np.arange(MINUTES) % spacing == 0, (len(day.stages), 1)))

    def simplified(self, rent: Floats, bends: int) -> "Grid":
        """A grid of a knot an hour, and so many more where the rent strays furthest from the lines between knots."""
        minutes, knots = np.arange(MINUTES), Grid.even(self._day, 60).knots
        trucks = np.bincount(self._day.trucks["kind"], minlength=len(self._day.kinds))[self._day.stages["kind"]]

        def errors_of(stage: int) -> Floats:
            lines = np.interp(minutes, minutes[knots[stage]], rent[stage, knots[stage]])
            errors: Floats = np.abs(rent[stage] - lines) * self.knots[stage] * trucks[stage]
            return errors

        errors = np.array([errors_of(stage) for stage in range(len(knots))])
        for _ in range(bends):
            stage, minute = divmod(int(errors.argmax()), MINUTES)
            if errors[stage, minute] < 0.01:
                break
            knots[stage, minute] = True
            errors[stage] = errors_of(stage)
        return Grid(self._day, knots)

    def flow(self, from_stages: Ints, starts: Ints, to_stages: Ints, ends: Ints) -> Flow:
        later, knots = np.modf(np.column_stack((self._place[from_stages, starts], self._place[to_stages, ends])))
        rows = np.hstack((knots, knots + (later > 0))).astype(np.int64)
        return rows, np.hstack((1 - later, later)) * [1, -1, 1, -1]

    def supply(self, trucks: Records) -> Floats:
        """What the trucks bring to each knot as their days start, less what they take as they end."""
        kinds = self._day.kinds[trucks["kind"]]
        rows, shares = self.flow(kinds["first_stage"], trucks["start"], kinds["last_stage"], trucks["end"])
        return np.bincount(rows.ravel(), shares.ravel(), self.size).astype(float)

    def free_moves(self) -> Flow:
        """Waiting from each knot to the next, and each pause from those minutes that no mix of others can stand for."""
        stages, minutes = np.nonzero(self.knots)
        moves = [np.array([stages[:-1], minutes[:-1], stages[1:], minutes[1:]])[:, stages[:-1] == stages[1:]]]
        for before, after, earliest, latest, length in self._day.pauses.tolist():
            starts = np.arange(earliest, latest + 1)
            ends = (starts == earliest) | (starts == latest)
            starts = starts[ends | self.knots[before, starts] | self.knots[after, starts + length]]
            moves.append(np.array(np.broadcast_arrays(before, starts, after, starts + length)))
        return self.flow(*np.hstack(moves))

    def rent(self, at_knots: Floats) -> Floats:
        """The knots' duals by stage and minute, raised wherever the LP solver's tolerance let them fall."""
        rent: Floats = np.interp(self._place, np.arange(self.size), at_knots)
        np.maximum.accumulate(rent, axis=1, out=rent)
        for before, after, earliest, latest, length in self._day.pauses.tolist():
            ends = rent[after, earliest + length : latest + length + 1]
            np.maximum(ends, rent[before, earliest : latest + 1], out=ends)
            np.maximum.accumulate(rent[after], out=rent[after])
        return rent
