"""Whether a version still answers its day's list, trucks and prices."""

from collections.abc import Sequence
from dataclasses import replace

from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.settings import Settings, Truck
from elv_core.workdays.entries import Version

_NO_PRICES = {"idle_penalty": 0, "broker_surcharge": 0, "move_price": 0, "broker_notice_minutes": 0}


def changed_since(version: Version, cars: Sequence[Car] | None, now: Settings, rates: RateCard) -> list[str]:
    """The inputs that differ from the version's, by name. `cars` is None where the day has no list to compare."""
    problem, known = version.plan.problem, version.cars
    then, out = problem.settings, problem.choices.trucks_out

    def in_service(settings: Settings) -> list[Truck]:
        return [truck.changed(language=None) for truck in settings.working_trucks if truck.name not in out]

    def prices(card: RateCard, settings: Settings) -> tuple[RateCard, float]:
        return replace(card, languages=()), settings.rules.broker_surcharge

    differs = [
        (_("the list"), cars is not None and list(cars) != [known[car_id] for car_id in version.listed]),
        (_("the trucks"), in_service(now) != in_service(then)),
        (_("the yards"), now.yards != then.yards),
        (_("the broker prices"), prices(rates, now) != prices(problem.rates, then)),
        (_("the cost of a truck and driver"), now.rules.idle_penalty != then.rules.idle_penalty),
        (_("the breaks"), now.breaks != then.breaks),
        (_("the loading times or the margin"), now.rules.changed(**_NO_PRICES) != then.rules.changed(**_NO_PRICES)),
        (_("the roads"), now.travel != then.travel),
    ]
    return [name for name, changed in differs if changed]
