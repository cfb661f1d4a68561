"""What the rules allow, yet a dispatcher should know: long hours, long waits, and a margin that is spent."""

from collections.abc import Iterator, Sequence

from elv_core.language import Text, _, joined, ngettext
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings, Truck
from elv_core.model.timing import windows
from elv_core.model.trips import Stop, Trip
from elv_core.model.units import clock, duration

# Quebec grants 30 minutes after five hours of work: Act respecting labour standards, s. 79.
LONGEST_STRETCH = 5 * 60
LAWFUL_BREAK = 30
LONG_WAIT = 60
_BREAK_WINDOW = 2 * 60


def driving_warnings(plan: Plan) -> Iterator[Text]:
    problem = plan.problem
    tired = [truck for name, truck in problem.trucks.items() if _longest_stretch(plan.trips_of(name)) > LONGEST_STRETCH]
    if tired:
        works = ngettext(
            "The driver of {trucks} works over five hours without a break.",
            "The drivers of {trucks} work over five hours without a break.",
            len(tired),
            trucks=_names(tired),
        )
        short = [truck for truck in tired if _allows_long_stretch(problem.settings, truck)]
        yield joined((works, *map(_what_to_add, short[:1])), by="spaces")
    elif problem.settings.breaks or any(truck.breaks for truck in problem.trucks.values()):
        yield from shift_warnings(problem.settings)
    for trip in plan.trips:
        if trip.done > problem.choices.now:
            yield from margin_warnings(problem, trip)
            for stop in trip.stops:
                yield from _stop_warnings(problem, trip, stop)


def shift_warnings(settings: Settings) -> Iterator[Text]:
    if trucks := [truck for truck in settings.working_trucks if _allows_long_stretch(settings, truck)]:
        leaves = ngettext(
            "The shift of {trucks} can leave over five hours without a break.",
            "The shifts of {trucks} can leave over five hours without a break.",
            len(trucks),
            trucks=_names(trucks),
        )
        yield joined((leaves, _what_to_add(trucks[0])), by="spaces")


def margin_warnings(problem: Problem, trip: Trip) -> Iterator[Text]:
    for stop in stops_in_margin(problem, trip):
        car = problem.cars[stop.car]
        closes = next(closes for opens, closes in windows(car) if stop.start <= closes)
        yield _(
            "{truck} spends the margin at {dealer}: loading starts at {time}, and the window closes at {closes}.",
            truck=trip.truck,
            dealer=car.dealer_label,
            time=clock(stop.start),
            closes=clock(closes),
        )
    end = problem.trucks[trip.truck].shift_end
    times = {"truck": trip.truck, "time": clock(trip.done), "end": clock(end)}
    if trip.done > end:
        yield _("{truck} is expected to be done at {time}, after its shift ends at {end}.", **times)
    elif trip.done > end - problem.settings.rules.margin_minutes:
        yield _(
            "{truck} spends the margin at the end of its day: it is done at {time}, and its shift ends at {end}.",
            **times,
        )


def stops_in_margin(problem: Problem, trip: Trip) -> list[Stop]:
    """Those still ahead that are in their window, but only thanks to the margin."""

    def inside(stop: Stop, margin: int) -> bool:
        return any(opens <= stop.start <= closes for opens, closes in windows(problem.cars[stop.car], margin))

    margin, now = problem.settings.rules.margin_minutes, problem.choices.now
    return [stop for stop in trip.stops if stop.start >= now and inside(stop, 0) and not inside(stop, margin)]


def _stop_warnings(problem: Problem, trip: Trip, stop: Stop) -> Iterator[Text]:
    if stop.start < problem.choices.now:
        return
    car = problem.cars[stop.car]
    facts = {"truck": trip.truck, "dealer": car.dealer_label, "time": clock(stop.arrive)}
    if (wait := stop.start - stop.arrive) > LONG_WAIT:
        yield _("{truck} waits {wait} at {dealer}, from {time}.", wait=duration(wait), **facts)
    if stop.arrive > car.closes:
        yield _(
            "{truck} is expected at {dealer} at {time}, after it closes at {closes}. Phone the dealer.",
            closes=clock(car.closes),
            **facts,
        )


def _longest_stretch(trips: Sequence[Trip]) -> int:
    """Any half hour at the yard counts as a break, planned as one or not."""
    longest, since, free = 0, 0, -LAWFUL_BREAK
    for trip in trips:
        since = trip.depart if trip.depart - free >= LAWFUL_BREAK else since
        longest, free = max(longest, trip.done - since), trip.done
    return longest


def _allows_long_stretch(settings: Settings, truck: Truck) -> bool:
    breaks = [rule for rule in settings.breaks_of(truck) if rule.minutes >= LAWFUL_BREAK]
    starts = [truck.shift_start, *(rule.earliest + rule.minutes for rule in breaks)]
    ends = [*(rule.latest for rule in breaks), truck.shift_end]
    return any(end - start > LONGEST_STRETCH for start, end in zip(starts, ends, strict=True))


def _what_to_add(truck: Truck) -> Text:
    spans, rested = [], truck.shift_start
    while truck.shift_end - rested > LONGEST_STRETCH:
        latest = min(rested + LONGEST_STRETCH, truck.shift_end - LAWFUL_BREAK)
        spans.append(_("from {earliest} to {latest}", earliest=clock(latest - _BREAK_WINDOW), latest=clock(latest)))
        rested = latest - _BREAK_WINDOW + LAWFUL_BREAK
    return ngettext(
        "For {truck}'s shift, add a break of {minutes} minutes that starts {spans}: under Fleet and brokers, or as "
        "[[breaks]] in a settings file.",
        "For {truck}'s shift, add breaks of {minutes} minutes that start {spans}: under Fleet and brokers, or as "
        "[[breaks]] in a settings file.",
        len(spans),
        truck=truck.name,
        minutes=LAWFUL_BREAK,
        spans=tuple(spans),
    )


def _names(trucks: Sequence[Truck]) -> Text:
    return some_of([truck.name for truck in trucks])


def some_of(names: Sequence[str]) -> Text:
    if len(names) <= 4:
        return joined(names)
    return _("{names:commas} and {others} more", names=tuple(names[:3]), others=len(names) - 3)
