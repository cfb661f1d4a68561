"""Random days in random mixes of ordinary forms. Each reads back the same or is refused with its cause."""

import random
from html import escape

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import read_list
from elv_core.model.cars import Car, Size
from elv_core.roads.postal import locate
from tests.intake.saving import as_csv

DEALERS = {"Garage Brière": "H7P 5H5", "Auto Lemay": "H7L 3S3", "Total": "H1X 2G3", "Pneus du Rang": "J0K 1A0"}
MARKS = [("oui", "non"), ("TRUE", "FALSE"), ("O", "N"), ("✔️", ""), ("x", ""), ("✓", "X"), ("✅", "❌"), ("1", "0")]
DOUBTFUL_MARKS = [("X", "O"), ("O", "X"), ("✗", "")]
TIMES = ["{h}:{m:02d}", "{h}h{m:02d}", "{h} h {m:02d}", "{h},{m:02d}", "{twelve}:{m:02d} {half}"]
WEEKDAYS = ["{}", "Lun-Ven {}", "Monday to Friday: {}", "{} (en semaine)"]
PRICES = ["{}", "{} $ + tx", "${}.00", "{},00 $ plus taxes", "{} $ ch."]
FOOTERS = ["Préparé par :", "Total", "Page 1 of 1", "Signature: ______"]
DECOYS = {
    "Billing|address": "90 rue du Port, Montréal H2Y 1B5",
    "Code postal|(livraison)": "H7E 4P2",
    "Delivery|time": "18:00",
    "|Drive": "20 min",
    "Loading|time": "9:30",
    "Prix|d'achat": "300 $",
}


def random_day(rng):
    cars = []
    for dealer in sorted(rng.choices(list(DEALERS), k=rng.randint(2, 7))):
        opens, closes = rng.randrange(420, 690, 30), rng.randrange(840, 1230, 30)
        flags, price = (rng.random() < 0.5, rng.random() < 0.5), rng.choice([None, 65, 80, 120])
        code, closed = DEALERS[dealer], rng.choice([(), (), ((720, 780),)])
        cars.append(
            Car(dealer, opens, closes, rng.choice(list(Size)), *flags, price, code, locate(code), closed=closed)
        )
    return tuple(cars)


def hour_columns(rng, cars):
    form, weekdays = rng.choice(TIMES), rng.choice(WEEKDAYS)

    def time(minute):
        hour = minute // 60
        return form.format(h=hour, m=minute % 60, twelve=hour % 12 or 12, half="am" if hour < 12 else "pm")

    def span(start, end):
        return f"{time(start)}{rng.choice(['-', ' - ', ' à '])}{time(end)}"

    def whole(car):
        if not car.closed:
            return span(car.opens, car.closes)
        split = f"{span(car.opens, 720)}{rng.choice([', ', ' et ', ' / '])}{span(780, car.closes)}"
        return rng.choice([split, f"{span(car.opens, car.closes)} (fermé {span(720, 780)})"])

    if rng.random() < 0.5:
        return {rng.choice(["Heures|d'ouverture", "Pickup|window"]): [weekdays.format(whole(car)) for car in cars]}
    opens, closes = rng.choice(
        [("Earliest|time", "Latest|time"), ("Time window|from", "Time window|to"), ("Opens|Début", "Closes|Fin")]
    )
    return {
        opens: [time(car.opens) for car in cars],
        closes: [time(car.closes) for car in cars],
        rng.choice(["|Fermé", "Lunch|break"]): [span(720, 780) if car.closed else "" for car in cars],
    }


def flag_column(rng, values):
    """Marks show their sense only where both answers occur."""
    yes, no = rng.choice(MARKS * 4 + DOUBTFUL_MARKS if len(set(values)) > 1 else MARKS[:3])
    return [yes if value else no for value in values]


def dittoed(cells, mark):
    return [mark if mark and index and cell == cells[index - 1] else cell for index, cell in enumerate(cells)]


def random_columns(rng, cars):
    """By heading. A bar shows where a header of two rows breaks it."""
    ditto, negated, price = rng.choice(["", "idem", '"']), rng.random() < 0.5, rng.choice(PRICES)
    towable = rng.choice(
        ["Non|remorquable", "Not|towable"] if negated else ["Towable|Remorquable", "Remorquable|(O/N)"]
    )
    return {
        rng.choice(["Dealer|name", "Client|", "Dealer|Concessionnaire"]): dittoed([car.dealer for car in cars], ditto),
        rng.choice(["Code|postal", "Pickup|ZIP", "CP|(ramassage)"]): dittoed([car.postal_code for car in cars], ditto),
        **hour_columns(rng, cars),
        "|4x4": flag_column(rng, [car.four_wheel_drive for car in cars]),
        rng.choice(["Vehicle|size", "Taille|(P/M/G)"]): [car.size.value for car in cars],
        towable: flag_column(rng, [car.towable != negated for car in cars]),
        rng.choice(["Prix|courtier", "Broker price|($)"]): [
            price.format(car.broker_price) if car.broker_price else "#N/A" for car in cars
        ],
        **{heading: [DECOYS[heading]] * len(cars) for heading in rng.sample(list(DECOYS), rng.randint(0, 3))},
    }


def random_file(rng, columns):
    headings = rng.sample(list(columns), len(columns))
    halves = [heading.split("|") for heading in headings]
    header = list(zip(*halves, strict=True)) if rng.random() < 0.5 else [[" ".join(half) for half in halves]]
    rows = [*[["Ramassages du jeudi"]] * rng.randint(0, 1), *header, *zip(*map(columns.get, headings), strict=True)]
    rows += [["FALSE" if heading == "|4x4" else "" for heading in headings]] * rng.randint(0, 2)
    rows += [[rng.choice(FOOTERS)]] * rng.randint(0, 1)
    if rng.random() < 0.8:
        return as_csv(rows, rng.choice(",;\t"))
    return ("<table>" + "".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) for row in rows)).encode()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(300))
def test_no_day_is_misread(seed):
    rng = random.Random(seed)
    cars = random_day(rng)
    try:
        assert read_list(random_file(rng, random_columns(rng, cars))).cars == cars
    except InputError as refusal:
        assert all("may mean yes or no" in fault.message for fault in refusal.faults)
