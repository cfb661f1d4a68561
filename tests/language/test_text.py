"""A text is read in the reader's language, whoever made it and wherever it has been."""

import datetime
import json
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from elv_core.errors import InputError, Remark
from elv_core.language import _, in_this_language, joined, ngettext, speaking
from elv_core.language.storing import restored, stored
from elv_core.model.units import clock, distance, dollars, hh_mm, long_date, percent


def spaced(text):
    return str(text).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    ("text", "english", "french"),
    [
        (dollars(2591.96), "$2,591.96", "2 591,96 $"),
        (dollars(-37, cents=False), "−$37", "−37 $"),
        (clock(np.int64(510)), "08:30", "8 h 30"),
        (distance(np.float64(1234.56)), "1,234.6 km", "1 234,6 km"),
        (percent(0.97), "97%", "97 %"),
        (long_date(datetime.date(2018, 11, 1)), "Thursday 1 November 2018", "jeudi 1er novembre 2018"),
        (joined(["T1", "T2", clock(480)], by="or"), "T1, T2 or 08:00", "T1, T2 ou 8 h 00"),
        (
            ngettext("{count} check failed.", "{count} checks failed.", 0),
            "0 checks failed.",
            "0 vérification a échoué.",
        ),
        (Remark(dollars(5), 3, "{x}").text, 'Row 3, column "{x}": $5.00', "Ligne 3, colonne « {x} » : 5,00 $"),
    ],
)
def test_a_text_survives_a_worker_and_the_database_in_both_languages(text, english, french):
    with speaking("fr"):
        travelled = [text, pickle.loads(pickle.dumps(text)), restored(json.loads(json.dumps(stored(text))))]
        assert [spaced(each) for each in travelled] == [french] * 3
    assert [f"{each}" for each in travelled] == [english] * 3


def test_an_error_from_an_english_worker_is_read_in_french():
    error = pickle.loads(pickle.dumps(InputError(_("That is not the password."))))
    with speaking("fr"):
        assert str(error) == str(error.text) == "Ce n’est pas le bon mot de passe."


def test_two_readers_at_once_each_get_their_own():
    both_inside = threading.Barrier(2)

    def read(language):
        with speaking(language):
            both_inside.wait()
            return spaced(dollars(1.5)), in_this_language(lambda: spaced(clock(540)))

    with ThreadPoolExecutor(2) as pool:
        answers = [(now, later()) for now, later in pool.map(read, ["en", "fr"])]
    assert answers == [("$1.50", "09:00"), ("1,50 $", "9 h 00")]


def test_the_environment_sets_the_language_but_not_that_of_data(monkeypatch):
    monkeypatch.setenv("ELV_LANGUAGE", "fr_CA.UTF-8")
    assert (spaced(clock(510)), hh_mm(510)) == ("8 h 30", "08:30")
