from dataclasses import replace

from elv_core import plan_day, read_list
from elv_core.calls.size_guesses import cost_of_guesses, size_guesses
from elv_core.model.cars import Size
from elv_core.model.settings import Settings, Truck


def cars_of(*vehicles, price=900):
    rows = (f"D{number},J7Z 5T3,8:00,10:00,no,{price},{vehicle}" for number, vehicle in enumerate(vehicles))
    return read_list("\n".join(["dealer,cp,opens,closes,towable,broker_price,vehicle", *rows]).encode()).cars


def test_cars_of_one_model_are_one_question_and_vague_ones_each_their_own():
    cars = cars_of("Ford", "1995 Lada Niva", "Civic", "LADA NIVA bleue", "Ford")
    guesses = size_guesses(dict(enumerate(cars)))
    assert [(guess.cars, guess.is_remembered) for guess in guesses] == [((1, 3), True), ((0,), False), ((4,), False)]


def planned(cars):
    return plan_day(cars, Settings(trucks=(Truck(name="T1", capacity=3),)), time_limit=5)


def test_the_cost_is_what_the_best_plan_gains_with_the_cars_smaller():
    cars = cars_of("Lada Niva", "Lada Samara")
    plan, if_medium = planned(cars), planned([replace(car, size=Size.MEDIUM) for car in cars])
    cost = cost_of_guesses(plan)
    assert cost.saving == round(plan.cost.total - if_medium.cost.total, 2) > 100
    assert "less" in cost.words


def test_with_no_broker_the_cost_is_in_cars():
    cost = cost_of_guesses(planned(cars_of("Lada Niva", "Lada Samara", price="")))
    assert (cost.saving, cost.more_collected) == (0, 1)


def test_a_guess_that_changes_nothing_costs_nothing():
    assert cost_of_guesses(planned(cars_of("Lada Niva"))).saving == 0
    assert cost_of_guesses(planned(cars_of("Civic"))) is None
