import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elv_core.vehicles.recognition import recognise
from elv_core.vehicles.table import makes

MODELS = [model for make in makes().values() for model in make.models]


@pytest.mark.parametrize(
    ("text", "name", "size"),
    [
        ("2009 Civic grise", "Honda Civic", "medium"),
        ("HOND CIVIC", "Honda Civic", "medium"),
        ("Civic Honda 2003", "Honda Civic", "medium"),
        ("TOYOT COROL", "Toyota Corolla", "medium"),
        ("Hundai Elentra", "Hyundai Elantra", "medium"),
        ("Mazda 3", "Mazda 3", "medium"),
        ("mazda3 2.3L 5 portes 6 vitesses", "Mazda 3", "medium"),
        ("F150", "Ford F-150", "large"),
        ("DODGE GRAND", "Dodge Grand Caravan", "large"),
        ("Dodge Ram", "Ram 1500", "large"),
        ("Mercedes Classe C 300 2010", "Mercedes-Benz C", "medium"),
        ("BMW 328xi 2009", "BMW 3 Series", "medium"),
        ("Honda S2000", "Honda S2000", "small"),
        ("Nissan Rogue rouge", "Nissan Rogue", "medium"),
        ("'09 Yaris", "Toyota Yaris", "small"),
        ("Toyota Rav 4 2004, 200000 km", "Toyota RAV4", "small"),
        ("2012 Accent hayon", "Hyundai Accent hatchback", "small"),
        ("2014 Santa Fe Sport", "Hyundai Santa Fe Sport", "medium"),
    ],
)
def test_a_vehicle_is_known_however_it_is_written(text, name, size):
    assert (recognise(text).name, recognise(text).size) == (name, size)


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("2012 Accent", "medium"),
        ("Toyota RAV4", "medium"),
        ("Yaris 2006-2018", "medium"),
        ("2014 HYUND SANTA", "large"),
        ("MAZDA SPEED", "large"),
        ("Echo et Sienna", "large"),
        ("Honda Fit + Ford F150", "large"),
    ],
)
def test_bodies_years_or_models_that_straddle_a_limit_take_the_larger_size(text, size):
    assert recognise(text).size == size


@pytest.mark.parametrize(
    "text",
    [
        *("", "Ford", "3", "Mazda 2 portes", "Mazda pickup 2", "Nissan rouge", "Chevrolet silver", "Cube", "Mini van"),
        *("Ford Fit", "Jayco Swift", "1972 Dodge Dart", "VUS sport", "Хонда"),
    ],
)
def test_a_loose_fit_gives_no_size(text):
    assert recognise(text).size is None


def test_every_name_in_the_table_is_found_in_every_generation_and_never_too_short_when_cut():
    for model in MODELS:
        for name, generation in itertools.product(model.names, model.generations):
            whole = recognise(f"{generation.last_year} {model.make} {name}")
            assert whole.length_cm >= generation.length_cm, (model.make, name)
            assert recognise(whole.name).key == whole.key
        for generation in model.generations:
            cut = recognise(f"{generation.last_year} {model.make[:5]} {model.names[0].replace(' ', '')[:5]}")
            assert cut.size in (None, generation.size) or cut.length_cm > generation.length_cm, model.names


@given(
    st.text(max_size=40) | st.lists(st.sampled_from(["ford", "ram", "3", "2009", "grand", "mini", "4x4"])).map(" ".join)
)
def test_any_text_is_taken(text):
    vehicle = recognise(text)
    assert vehicle.size is None or vehicle.make in makes()
