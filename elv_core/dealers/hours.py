"""The hours of one day: a dealer's own, or those that a row gives for its car."""

from collections.abc import Iterable
from dataclasses import dataclass

Closed = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Hours:
    opens: int | None = None
    closes: int | None = None
    closed: Closed = ()


def merged(closed: Iterable[tuple[int, int]]) -> Closed:
    spans: list[tuple[int, int]] = []
    for start, end in sorted(closed):
        if spans and start <= spans[-1][1]:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    return tuple(spans)
