import datetime
import re

import pytest

from elv_core.errors import InputError
from elv_core.folders import APP_FOLDER, DATA_FOLDER
from elv_core.intake.settings import dump_settings, load_settings
from elv_core.intake.setup_rows import break_rows, rush_rows, truck_rows, with_breaks, with_rush_hours, with_trucks
from elv_core.model.settings import Settings, Truck, Yard


def test_every_key_is_optional():
    assert load_settings() == load_settings(b"") == Settings()
    assert load_settings(b"[[trucks]]\ncapacity = 2").trucks == (Truck(name="T1", capacity=2),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_notepad_is_read(encoding):
    assert load_settings('[[yards]]\r\nname = "Dépôt"\r\n'.encode(encoding)).yards[0].name == "Dépôt"


@pytest.mark.parametrize(
    "settings",
    [
        Settings(trucks=[]),
        Settings(
            yards=[Yard(), Yard(name='Rive "Sud"', latitude=45.5, longitude=-73.5)],
            trucks=[Truck(name="Côté", yard='Rive "Sud"', max_trips=2, off=True, shift_end="24:00")],
        ),
        *map(load_settings, sorted((DATA_FOLDER / "settings").glob("*.toml"))),
    ],
)
def test_exported_settings_import_the_same(settings):
    assert load_settings(dump_settings(settings).encode()) == settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[rules]\nidle_penality = 1", r'In \[rules\], idle_penality: unknown key. Did you mean "idle_penalty"'),
        ('[[trucks]]\nname = "A"\ncapacty = 2', 'Truck "A", capacty: unknown key. Did you mean "capacity"'),
        ("[[truck]]", 'Did you mean "trucks"'),
        ("idle_penalty = 1", r"belongs under \[rules\]"),
        ("[travel]\nxyz = 1", "Choose from source"),
        ("[[trucks]]\ncapacity = 4", "capacity: must be 3 or less"),
        ("[[trucks]]\nshift_start = 8", "write the time in quotation marks"),
        ('[[trucks]]\nshift_end = "07:00"', "must end after it starts"),
        ('[[trucks]]\nyard = "Sud"', "choose from Laval"),
        ("[trucks]\ncapacity = 2", "double brackets"),
        ('[[yards]]\npostal_code = "Z9Z 9Z9"', "not known"),
        ('[[yards]]\npostal_code = "H7E 4P2"\n[[yards]]\nname = "Sud"', "give its postal_code"),
        ("[rules]\nidle_penalty = nan", "idle_penalty"),
        ("[rules]\nidle_penalty = 0,625", "line 2"),
        ("[[trucks]]\n" * 101, "100 at most"),
    ],
)
def test_a_fault_names_the_key_and_the_mend(text, message):
    with pytest.raises(InputError, match=message):
        load_settings(text.encode())


def test_all_faults_come_at_once_and_each_once():
    with pytest.raises(InputError) as refusal:
        load_settings(b'[[yards]]\nlatitude = 95\n[[trucks]]\ncapacity = 0\n[travel]\nsource = "google"')
    assert len(refusal.value.faults) == 3


def test_the_manuals_example_is_valid_and_shows_the_defaults():
    example = (APP_FOLDER / "docs" / "files.md").read_text(encoding="utf-8").split("```toml")[1].split("```")[0]
    shown = load_settings(example.encode())
    assert (len(shown.breaks), len(shown.travel.rush_hours)) == (1, 1)
    plain = shown.changed(time_zone=None, days_off=(), breaks=(), travel=shown.travel.changed(rush_hours=()))
    assert plain == Settings(trucks=[Truck(name="T1", max_trips=4, yard="Laval", language="fr")])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[[breaks]]\nearliest = "13:00"\nlatest = "11:00"', "Break 1: its latest start is before its earliest."),
        ('[[breaks]]\nearliest = 11\nlatest = "13:00"', "Break 1, earliest: write the time in quotation marks"),
        ('[[breaks]]\nearliest = "11:00"\nlatest = "13:00"\nminuts = 5', 'Did you mean "minutes"?'),
        ('breaks = [{earliest="14:00", latest="15:00"}, {earliest="11:00", latest="12:00"}]', "in order of time"),
        ('breaks = [{earliest="11:00", latest="11:00"}, {earliest="11:10", latest="11:20"}]', "cannot be over before"),
        ('[[trucks]]\nbreaks = [{earliest="11:00", latest="12:00", minutes=0}]', 'Truck "T1", Break 1, minutes: must'),
        ('travel.rush_hours = [{start="09:00", end="07:00", factor=1.2}]', "Rush hour 1: it must end after it starts"),
        ('travel.rush_hours = [{start="07:00", end="09:00", factor=0.8}]', "Rush hour 1, factor: must be 1 or more."),
        (
            'travel.rush_hours = [{start="08:30", end="10:00", factor=2}, {start="07:00", end="09:00", factor=2}]',
            "Rush hours: the one from 07:00 to 09:00 overlaps the one from 08:30.",
        ),
        ("[rules]\nmargin_minutes = -5", "In [rules], margin_minutes: must be 0 or more."),
    ],
)
def test_a_faulty_road_rule_is_named(text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        load_settings(text.encode())


def test_the_usual_road_rules_are_the_shipped_files_and_survive_the_file_and_the_tables():
    usual = Settings().with_usual_road_rules()
    shipped = load_settings(DATA_FOLDER / "settings" / "road-2-1.toml")
    assert (shipped.rules.holds, usual) == (0, shipped.changed(rules=shipped.rules.changed(holds=0.95)))
    first, second, third = usual.trucks
    own = usual.changed(
        trucks=[first.changed(breaks=usual.breaks[:1], language="fr"), second.changed(breaks=()), third]
    )
    assert load_settings(dump_settings(own).encode()) == own
    assert with_breaks(own, break_rows(own)[::-1]) == with_rush_hours(own, rush_rows(own)) == own
    assert with_trucks(own, truck_rows(own)) == own


def test_days_off_are_weekdays_and_dates_and_survive_the_file():
    settings = load_settings(b'days_off = [2026-12-25, "dimanche", "Sat", "2027-01-01"]')
    assert settings.days_off == ("Saturday", "Sunday", datetime.date(2026, 12, 25), datetime.date(2027, 1, 1))
    working = [settings.is_working_day(datetime.date(2026, 12, day)) for day in range(24, 29)]
    assert working == [True, False, False, False, True]
    assert load_settings(dump_settings(settings).encode()) == settings
    assert Settings.model_validate(settings.model_dump(mode="json")) == settings


@pytest.mark.parametrize(
    ("days", "fault"),
    [
        ('["Sundy"]', '"Sundy" is neither a weekday'),
        ("[7]", '"7" is neither a weekday'),
        ('["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]', "at least one day"),
    ],
)
def test_faulty_days_off_are_named(days, fault):
    with pytest.raises(InputError, match=fault):
        load_settings(f"days_off = {days}".encode())
