"""A fleet is a number of trucks of each kind. These are the fleets that an office could have."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.limits import MAX_TRUCKS
from elv_core.model.settings import Break, Settings, Truck

MOST_FLEETS = 10_000
USUAL_MOST_BOUGHT = 2

Fleet = tuple[int, ...]  # a count for each kind


@dataclass(frozen=True)
class TruckKind:
    """All that a plan can tell of a truck."""

    capacity: int
    yard: str
    trip_cost: float
    km_cost: float
    shift_start: int
    shift_end: int
    max_trips: int | None
    breaks: tuple[Break, ...]

    @classmethod
    def of(cls, truck: Truck, settings: Settings) -> "TruckKind":
        yard = truck.yard or settings.yards[0].name
        shift = truck.shift_start, truck.shift_end, truck.max_trips, settings.breaks_of(truck)
        return cls(truck.capacity, yard, truck.trip_cost, truck.km_cost, *shift)

    @property
    def anywhere(self) -> "TruckKind":
        """What stays the same when a truck moves to another yard."""
        return replace(self, yard="")

    def truck(self, name: str) -> Truck:
        return Truck(name=name, **vars(self))


@dataclass(frozen=True)
class FleetQuestion:
    """Which fleets the manager would consider."""

    most_bought: int | None = None  # None: the usual number, or as many as the ranges need
    may_move: bool = True
    most_brokered: int | None = None  # the cars that all brokers together can take in a day
    three_car: tuple[int, int] | None = None  # the fewest and the most
    two_car: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if any(not fewest <= most <= MAX_TRUCKS for fewest, most in self.ranges.values()):
            raise InputError(
                _("Go from fewer trucks to more, and to at most {most}.", most=MAX_TRUCKS),
            )

    @property
    def ranges(self) -> dict[int, tuple[int, int]]:
        """By capacity."""
        return {capacity: span for capacity, span in ((3, self.three_car), (2, self.two_car)) if span}


@dataclass(frozen=True)
class Kinds:
    """The kinds that fleets are counted in, and the way from a count to trucks with names."""

    settings: Settings
    kinds: tuple[TruckKind, ...]
    may_move: bool = False

    @classmethod
    def owned(cls, settings: Settings) -> "Kinds":
        return cls(settings, tuple(dict.fromkeys(TruckKind.of(truck, settings) for truck in settings.working_trucks)))

    @classmethod
    def on_offer(cls, settings: Settings, *, may_move: bool) -> "Kinds":
        """Those owned, and a usual 3-car or 2-car truck where none is. With `may_move`, each of them at each yard."""
        owned = cls.owned(settings).kinds
        sizes = [size for size in (3, 2) if all(kind.capacity != size for kind in owned)]
        kinds = (*owned, *(TruckKind.of(Truck(name="T", capacity=size), settings) for size in sizes))[:MAX_TRUCKS]
        moved = tuple(dict.fromkeys((*kinds, *(replace(k, yard=yard.name) for k in kinds for yard in settings.yards))))
        return cls(settings, moved, True) if may_move and len(moved) <= MAX_TRUCKS else cls(settings, kinds)

    @cached_property
    def today(self) -> Fleet:
        return self.fleet_of(self.settings.working_trucks)

    def fleet_of(self, trucks: Iterable[Truck]) -> Fleet:
        counts = Counter(TruckKind.of(truck, self.settings) for truck in trucks)
        return tuple(counts[kind] for kind in self.kinds)

    def of_size(self, fleet: Fleet, capacity: int) -> int:
        return sum(count for kind, count in zip(self.kinds, fleet, strict=True) if kind.capacity == capacity)

    def bought(self, fleet: Fleet) -> int:
        return sum(max(0, sum(fleet[kind] - self.today[kind] for kind in group)) for group in self._interchangeable)

    def trucks_of(self, fleet: Fleet) -> tuple[Truck, ...]:
        """With the fewest changes: trucks stay where they can, then move, and only then are others bought."""
        wanted, owned = Counter(dict(zip(self.kinds, fleet, strict=True))), self.settings.working_trucks
        kept: dict[str, Truck] = {}
        for moving in (False, True)[: 1 + self.may_move]:
            for truck in owned:
                own = TruckKind.of(truck, self.settings)
                fitting = (kind for kind in +wanted if (kind.anywhere == own.anywhere if moving else kind == own))
                if truck.name not in kept and (kind := next(fitting, None)):
                    kept[truck.name] = truck.changed(yard=kind.yard) if moving else truck
                    wanted[kind] -= 1
        taken = {truck.name for truck in self.settings.trucks}
        names = (name for number in itertools.count(1) if (name := f"T{number}") not in taken)
        added = (kind.truck(next(names)) for kind in wanted.elements())
        return (*(kept[truck.name] for truck in owned if truck.name in kept), *added)

    @cached_property
    def _interchangeable(self) -> list[list[int]]:
        groups: dict[TruckKind, list[int]] = {}
        for number, kind in enumerate(self.kinds):
            groups.setdefault(kind.anywhere if self.may_move else kind, []).append(number)
        return list(groups.values())


def one_more(fleet: Fleet, step: int = 1) -> Iterator[Fleet]:
    """With a truck more of each kind in turn, or with a `step` of -1 a truck fewer."""
    for kind, count in enumerate(fleet):
        if count + step >= 0 and sum(fleet) + step <= MAX_TRUCKS:
            yield (*fleet[:kind], count + step, *fleet[kind + 1 :])


def fleets_to_consider(kinds: Kinds, question: FleetQuestion) -> tuple[list[Fleet], bool]:
    """Today's first, and whether these are all. Where there are too many, those nearest to today's."""
    ranges, most_bought = question.ranges, question.most_bought
    if most_bought is None:
        needed = sum(max(0, most - kinds.of_size(kinds.today, size)) for size, (_fewest, most) in ranges.items())
        most_bought = max(needed, USUAL_MOST_BOUGHT)
    found, reached = [kinds.today], {kinds.today}
    for fleet in found:  # it grows, breadth first
        if len(found) > MOST_FLEETS:
            break
        near = [other for other in (*one_more(fleet, -1), *one_more(fleet)) if other not in reached]
        reached.update(near)
        found += [other for other in near if kinds.bought(other) <= most_bought]

    def in_range(fleet: Fleet) -> bool:
        return all(fewest <= kinds.of_size(fleet, size) <= most for size, (fewest, most) in ranges.items())

    no_trucks = (0,) * len(kinds.kinds)
    return list(dict.fromkeys([kinds.today, *filter(in_range, [*found, no_trucks])])), len(found) <= MOST_FLEETS


def ways_to_keep(settings: Settings, counts: Mapping[int, int]) -> tuple[Kinds, list[Fleet]]:
    """The fleets that have so many trucks of each capacity. There are several where unlike trucks could go."""
    owned = Counter(truck.capacity for truck in settings.working_trucks)
    fewer = {size: count for size, count in counts.items() if count < owned[size]}
    kinds = Kinds.owned(settings.with_fleet({size: count for size, count in counts.items() if size not in fewer}))
    fleets = [kinds.today]
    for size, count in fewer.items():
        for _truck in range(owned[size] - count):
            smaller = (other for fleet in fleets for other in _without_one(fleet, kinds.kinds, size))
            fleets = list(dict.fromkeys(smaller))[:MOST_FLEETS]
    return kinds, fleets


def _without_one(fleet: Fleet, kinds: Sequence[TruckKind], capacity: int) -> Iterator[Fleet]:
    for number, kind in reversed(list(enumerate(kinds))):
        if kind.capacity == capacity and fleet[number]:
            yield (*fleet[:number], fleet[number] - 1, *fleet[number + 1 :])


@dataclass(frozen=True)
class Moves:
    """What becomes of each truck, from today's fleet to another."""

    keep: tuple[Truck, ...]
    sell: tuple[Truck, ...]
    move: tuple[Truck, ...]  # at their new yards
    add: tuple[Truck, ...]

    @classmethod
    def to(cls, trucks: Sequence[Truck], settings: Settings) -> "Moves":
        today, names = {truck.name: truck for truck in settings.working_trucks}, {truck.name for truck in trucks}
        owned = [truck for truck in trucks if truck.name in today]
        return cls(
            keep=tuple(truck for truck in owned if truck.yard == today[truck.name].yard),
            sell=tuple(truck for name, truck in today.items() if name not in names),
            move=tuple(truck for truck in owned if truck.yard != today[truck.name].yard),
            add=tuple(truck for truck in trucks if truck.name not in today),
        )


def read_range(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", text.strip())):
        raise InputError(_('Write the numbers of trucks as in "1-4", not "{text}".', text=text))
    return int(match[1]), int(match[2] or match[1])
