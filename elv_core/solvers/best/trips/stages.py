"""A truck's day, cut into stages by its pauses: the breaks that it owes and the trips that are locked.

A stage is so many breaks taken and so many locked trips made. Stages overlap in time, because a break may start early
or late. A new trip lies in one stage, and a truck that is free by a stage's end can still make all its pauses.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple


class Pause(NamedTuple):
    earliest: int
    latest: int
    minutes: int


class Stages(NamedTuple):
    hours: tuple[tuple[int, int], ...]  # each stage's start and end; none if the pauses cannot all be made
    pauses: tuple[tuple[int, int, Pause], ...]  # with the stages before and after


def stages_of(start: int, end: int, breaks: Sequence[Pause], locked: Sequence[Pause]) -> Stages:
    links = []
    for taken, made in itertools.product(range(len(breaks) + 1), range(len(locked) + 1)):
        links += [((taken, made), (taken, made + 1), pause) for pause in locked[made : made + 1]]
        links += [((taken, made), (taken + 1, made), pause) for pause in breaks[taken : taken + 1]]
    starts = {(0, 0): start}
    for before, after, pause in links:
        if before in starts and starts[before] <= pause.latest:
            over = max(starts[before], pause.earliest) + pause.minutes
            starts[after] = min(starts.get(after, over), over)
    last_minute = max([start, end, *(pause.latest + pause.minutes for *_, pause in links)])
    ends = {(len(breaks), len(locked)): last_minute}
    usable = []
    for before, after, pause in reversed(links):
        if before in starts and after in ends:
            earliest, latest = max(pause.earliest, starts[before]), min(pause.latest, ends[after] - pause.minutes)
            if earliest <= latest:
                ends[before] = max(ends.get(before, latest), latest)
                usable.append((before, after, Pause(earliest, latest, pause.minutes)))
    stages = sorted(starts.keys() & ends.keys())
    return Stages(
        tuple((starts[stage], ends[stage]) for stage in stages),
        tuple((stages.index(before), stages.index(after), pause) for before, after, pause in reversed(usable)),
    )
