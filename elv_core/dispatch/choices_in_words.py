"""The choices in force, in words."""

from collections.abc import Iterator

from elv_core.dispatch.drafts import car_name, trip_name
from elv_core.language import Text, _, ngettext
from elv_core.model.plan import Plan
from elv_core.model.units import clock


def standing_choices(plan: Plan) -> Iterator[Text]:
    problem, choices = plan.problem, plan.problem.choices
    if choices.now:
        yield ngettext(
            "It is {time}, with {count} trip done or under way",
            "It is {time}, with {count} trips done or under way",
            sum(map(choices.has_left, choices.locked)),
            time=clock(choices.now),
        )
    yield from (_("{truck} is out of service", truck=truck) for truck in sorted(choices.trucks_out))
    yield from (_("{trip} is locked", trip=trip_name(trip)) for trip in choices.locked if not choices.has_left(trip))
    for car, truck in choices.on_truck.items():
        yield _("{car} goes on {truck}", car=car_name(problem, car), truck=truck)
    yield from (_("{car} stays off brokers", car=car_name(problem, car)) for car in sorted(choices.off_brokers))
    yield from (_("{car} is collected on this day", car=car_name(problem, car)) for car in sorted(choices.kept_today))
    yield from (_("{car} waits", car=car_name(problem, car)) for car in sorted(choices.reopened().waiting))
    yield from (_("{car} has no margin", car=car_name(problem, car)) for car in sorted(choices.margin_waived))
    yield from (_("{car} is cancelled", car=car_name(problem, car)) for car in sorted(choices.cancelled))
    if choices.on_broker and choices.now:
        yield ngettext("{count} car ordered from brokers", "{count} cars ordered from brokers", len(choices.on_broker))
    elif choices.on_broker:
        yield ngettext("{count} car given to brokers", "{count} cars given to brokers", len(choices.on_broker))


def release_words(plan: Plan, car: int) -> Text | None:
    """What releasing the car would do, or None if nothing is decided about it."""
    choices = plan.problem.choices
    if car in choices.ordered:
        return _("Call off the broker’s order")
    decided = {*choices.on_truck, *choices.on_broker, *choices.off_brokers, *choices.margin_waived}
    decided.update(choices.kept_today, choices.reopened().waiting)
    return _("Leave it to the planner") if car in decided else None
