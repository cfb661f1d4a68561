"""How today's inputs are adjusted, and whether the plan on screen still answers them."""

import datetime

from elv_core.model.settings import Settings
from elv_ui.shell.session import Desk


def working_trucks(settings: Settings, capacity: int) -> int:
    return sum(truck.capacity == capacity for truck in settings.working_trucks)


def with_working_trucks(settings: Settings, count: int, *, capacity: int) -> Settings:
    """Trucks beyond the count are off for the day, not forgotten; and those that are off come back before new ones."""
    of_size = sorted((truck for truck in settings.trucks if truck.capacity == capacity), key=lambda truck: truck.off)
    off = {truck.name: rank >= count for rank, truck in enumerate(of_size)}
    trucks = [truck.changed(off=off.get(truck.name, truck.off)) for truck in settings.trucks]
    return settings.changed(trucks=trucks).with_fleet({capacity: count})


def made_today(desk: Desk) -> bool:
    return desk.shown is not None and desk.shown.made.date() == datetime.date.today()


def changed_since_planning(desk: Desk) -> list[str]:
    """The inputs that differ from those of the plan on screen, by name."""
    if desk.shown is None:
        return []
    problem, now = desk.shown.plan.problem, desk.settings
    then = problem.settings
    differs = {
        "the list": desk.car_list is not None and desk.car_list.cars != problem.cars[: desk.shown.listed_cars],
        "the trucks": now.working_trucks != then.working_trucks,
        "the yards": now.yards != then.yards,
        "the broker prices": desk.rates != problem.rates or now.rules.broker_surcharge != then.rules.broker_surcharge,
        "the idle penalty": now.rules.idle_penalty != then.rules.idle_penalty,
        "the loading times": now.rules.changed(idle_penalty=0, broker_surcharge=0)
        != then.rules.changed(idle_penalty=0, broker_surcharge=0),
        "the roads": now.travel != then.travel,
    }
    return [name for name, changed in differs.items() if changed]
