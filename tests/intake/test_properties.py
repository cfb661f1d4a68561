"""Random lists in random spellings read back equal, and no bytes at all give anything but cars or an input error."""

import contextlib
import datetime
import random
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elv_core.errors import InputError
from elv_core.intake.car_list.headings import COLUMNS
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.rates import read_rates
from elv_core.intake.settings import load_settings
from elv_core.intake.writing import write_list
from elv_core.model.cars import Car, Size
from elv_core.roads.postal import locate
from tests.intake.saving import HEADER, INPUTS, ROW, as_csv, as_ods, as_xls, as_xlsx

NAMES = [
    "Garage Côté",
    "NA",
    "007",
    "Cœur; Auto",
    'Le "Roi", inc.',
    "Total",
    "L’Île | Nord",
    "-",
    "1e5",
    "VRAI",
    "8:00",
]
CODES = ["H7P 5H5", "H7A 0C3", "J7M 1J5", "J6Z 1K8", "H9H 2R9", "J0N 1P0"]
HEADINGS = [
    ["dealer", "Concessionnaire", "Seller"],
    ["postal_code", "Code postal", "Towing Zip"],
    ["opens", "Heure de début", "From"],
    ["closes", "Fin", "End Date"],
    ["4x4", "Traction", "AWD"],
    ["size", "Taille", "Car type"],
    ["towable", "Remorquable (O/N)", "Can be towed?"],
    ["broker_price", "Prix du courtier", "Broker cost ($)"],
]
SIZES = {Size.SMALL: ["small", "P", "4,1"], Size.MEDIUM: ["M", "Moyenne", "4.5 m"], Size.LARGE: ["L", "GRAND", "4720"]}

fuzz = settings(deadline=None, derandomize=True, database=None, max_examples=300)


def random_car(rng):
    code, opens = rng.choice(CODES), rng.randrange(0, 1200, 5)
    price = rng.choice([None, rng.randrange(1, 200_000) / 100, 65.0])
    flags = rng.random() < 0.5, rng.random() < 0.5
    closes = opens + rng.randrange(5, 240, 5)
    return Car(rng.choice(NAMES), opens, closes, rng.choice(list(Size)), *flags, price, code, locate(code))


def spell_time(rng, minutes, typed):
    hour, minute = divmod(minutes, 60)
    twelve = f"{hour % 12 or 12}:{minute:02d} {'AM' if hour < 12 else 'p.m.'}"
    texts = [f"{hour}:{minute:02d}", f"{hour} h {minute:02d}", f"{hour:02d}:{minute:02d}:00", twelve]
    return rng.choice(texts + [datetime.time(hour, minute), minutes / 1440] * typed)


def spell_car(rng, car, typed):
    def flag(value):
        return rng.choice((["yes", "Oui", "VRAI", "1"] if value else ["No", "n", "FAUX", "0"]) + [value] * typed)

    def prices(amount):
        return [f"{amount:.2f}", f"${amount:,.2f}", f"{amount:,.2f} $".replace(",", "\xa0").replace(".", ",")]

    code, price = car.postal_code, car.broker_price
    return [
        car.dealer,
        rng.choice([code, code.lower().replace(" ", ""), f" {code} ", f"12 rue Principale, Laval (Québec) {code}"]),
        spell_time(rng, car.opens, typed),
        spell_time(rng, car.closes, typed),
        flag(car.four_wheel_drive),
        rng.choice(SIZES[car.size]),
        flag(car.towable),
        "" if price is None else rng.choice(prices(price) + [price] * typed),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_random_lists_in_random_spellings_read_back_equal(seed):
    rng = random.Random(seed)
    cars = tuple(random_car(rng) for _ in range(rng.randint(1, 12)))
    as_text = partial(
        as_csv,
        separator=rng.choice(",;\t|"),
        encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        line_end=rng.choice(["\n", "\r\n", "\r"]),
    )
    save = rng.choice([as_text] * 9 + [as_xlsx, as_xls, as_ods])
    rows = [[rng.choice([str.upper, str.lower, str])(rng.choice(names)) for names in HEADINGS]]
    rows += [spell_car(rng, car, typed=save is not as_text) for car in cars]
    rows += [["Total", *[""] * 6, "650,50"]] * rng.randint(0, 1)
    order = rng.sample(range(8), 8)
    rows = [["Ramassages du jeudi, 3 avril"]] * rng.randint(0, 1) + [[row[index] for index in order] for row in rows]
    rows.insert(rng.randrange(len(rows)), [])
    assert read_list(save(rows)).cars == cars


def read_or_refuse(content, **options):
    """Whatever is accepted must also survive being written and read again."""
    try:
        cars = read_list(content, **options).cars
    except InputError as error:
        assert str(error)
    else:
        assert all(car.dealer and car.place and 0 <= car.opens <= car.closes <= 1440 for car in cars)
        assert read_list(write_list(cars).encode(), **options).cars == cars


@pytest.mark.slow
@fuzz
@given(st.binary(max_size=300) | st.text('ab1,;\t"\r\n\x00é H7E4P2', max_size=60).map(str.encode))
def test_any_bytes_give_cars_or_an_input_error(content):
    read_or_refuse(content)
    for read in (read_rates, load_settings):
        with contextlib.suppress(InputError):
            read(content)


def damaged(content, position, length, patch):
    position %= len(content)
    return content[:position] + patch + content[position + length :]


@pytest.mark.slow
@fuzz
@given(
    st.sampled_from(["clean.csv", "excel-french.csv", "excel-unicode.txt", "raw-details.csv"]),
    st.integers(0, 2000),
    st.integers(0, 30),
    st.binary(max_size=6),
)
def test_a_damaged_text_file_gives_cars_or_an_input_error(name, position, length, patch):
    read_or_refuse(damaged((INPUTS / name).read_bytes(), position, length, patch))


@pytest.mark.slow
@settings(fuzz, max_examples=25)
@given(st.sampled_from([as_xlsx, as_xls, as_ods]), st.integers(0, 6000), st.binary(min_size=1, max_size=8))
def test_a_damaged_workbook_gives_cars_or_an_input_error(save, position, patch):
    read_or_refuse(damaged(save([HEADER, ROW]), position, len(patch), patch))


@pytest.mark.slow
@fuzz
@given(
    st.dictionaries(
        st.sampled_from(list(COLUMNS)),
        st.text(max_size=12) | st.text("0123456789 .,:-/$hapme°'²٣", max_size=10),
        max_size=2,
    ),
    st.booleans(),
)
def test_any_text_in_any_cell_gives_cars_or_an_input_error(cells, many_days):
    row = dict(zip(HEADER, ROW, strict=True)) | {"date": "2025-03-04"} | cells
    read_or_refuse(as_csv([row, row.values()], line_end="\r\n"), many_days=many_days)
