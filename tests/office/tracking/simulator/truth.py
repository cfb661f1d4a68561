"""Where each truck and car really is. Nothing here asks the product how long anything takes. The days are synthetic."""

import csv
import math
import random
from dataclasses import dataclass, field

from elv_core.folders import DATA_FOLDER
from elv_core.roads.postal import locate

SPREAD = 0.19
RUSH_HOURS = ((7 * 60, 9 * 60, 1.2), (15 * 60, 18 * 60, 1.25))
CAPACITIES = {"T1": 3, "T2": 3, "T3": 2}
END_OF_SHIFT = 20 * 60
COLUMNS = ("reference", "dealer", "postal_code", "opens", "closes", "four_wheel_drive", "size", "towable")


def minute_of(time):
    return 60 * int(time[:2]) + int(time[3:5])


def place_of(postal_code):
    place = locate(postal_code)
    return math.radians(place.latitude), math.radians(place.longitude)


YARD = place_of("H7E 4P2")


@dataclass(eq=False)
class TrueCar:
    cells: dict
    fails: bool  # whoever comes for it
    booked: bool = True
    cancelled: bool = False
    holder: str | None = None  # the truck or the broker that has it
    stranded: bool = False
    reached: int | None = None  # by the first who came for it
    reached_by: str | None = None

    def __post_init__(self):
        self.name, self.place = self.cells["dealer"], place_of(self.cells["postal_code"])
        self.opens, self.closes = minute_of(self.cells["opens"]), minute_of(self.cells["closes"])
        self.due = self.closes  # which stays the dealer's, if the car is stranded

    @property
    def is_wanted(self):
        return self.booked and not self.cancelled

    @property
    def is_missed(self):
        """Reached after its window, or not at all."""
        if not self.is_wanted:
            return False
        return self.reached is None or self.reached > self.due or (self.stranded and not self.holder)


@dataclass
class Truth:
    seed: int
    slow_driving: float = 1.0
    slow_handling: float = 1.0
    now: int = 7 * 60
    vain_visits: int = 0  # for a car that another carrier had taken
    cars: dict = field(default_factory=dict)

    def __post_init__(self):
        chance = self.chance("cars")
        month = list(csv.DictReader((DATA_FOLDER / "days" / "month.csv").read_text("utf-8").splitlines()))
        for number, row in enumerate(chance.sample(month, chance.randint(20, 32) + 2), 1):
            cells = {column: row.get(column) for column in COLUMNS} | {"reference": f"S-{number}"}
            car = TrueCar(cells | {"dealer": f"Garage {number}"}, fails=chance.random() < 0.06, booked=number > 2)
            self.cars[car.name] = car

    def chance(self, *about):
        """Each thing has draws of its own, so that two dispatchers meet the same day."""
        return random.Random(" ".join(map(str, (self.seed, *about))))

    def _varied(self, minutes, *about):
        return minutes * self.chance(*about).lognormvariate(-(SPREAD**2) / 2, SPREAD)

    def driving(self, start, end):
        """The minutes that it takes, leaving now."""
        half_chord = math.sin((end[0] - start[0]) / 2) ** 2
        half_chord += math.cos(start[0]) * math.cos(end[0]) * math.sin((end[1] - start[1]) / 2) ** 2
        km = 1.3 * 2 * 6371 * math.asin(math.sqrt(half_chord))
        left, minutes = self._varied(math.ceil(km / 50 * 60), start, end) * self.slow_driving, 0
        while left > 0.5:
            left -= 1 / next((factor for first, last, factor in RUSH_HOURS if first <= self.now + minutes < last), 1)
            minutes += 1
        return minutes

    def loading(self, car):
        return round(self._varied(20 if car.cells["towable"] == "yes" else 30, car.name) * self.slow_handling)

    def unloading(self, deck):
        return round(self._varied(10 * len(deck), *(car.name for car in deck), "off") * self.slow_handling)

    def call_at(self, car, carrier):
        """Whether the car can be had. As in the model of risk, one that is reached late is loaded all the same."""
        if car.reached is None:
            car.reached, car.reached_by = self.now, carrier
        self.vain_visits += bool(car.holder)
        return not (car.fails or car.cancelled or car.holder)
