import datetime
import io
import json
import sqlite3
import zlib
from contextlib import closing
from dataclasses import replace

import pytest
from PIL import Image

from elv_core.dealers.book import Dealer, Found
from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table
from elv_core.model.brokers import Contact, Rate, RateCard
from elv_core.model.cars import Place
from elv_core.office import DayKey, Office
from elv_core.office.days.links import Holder
from elv_core.office.days.planning import Planned
from elv_core.office.days.search import Search
from elv_core.office.days.verbs import add_version
from elv_core.office.forgetting.verbs import Seller
from elv_core.office.history.sent_days import History
from elv_core.office.history.statements import statements_of
from elv_core.office.telling.people import Preferences
from elv_core.office.tracking.reports import Kind, Report
from elv_core.storage import SavedList, codec
from elv_core.storage.dealer_book import change_book, load_book
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.saved_studies import Archive
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.study import Brief
from tests.office.test_upgrading import copied
from tests.office.working import MONDAY, RATES, SETTINGS, TUESDAY, SetClock, csv_of, fate, new_office, send, tap, upload

HEADER = "reference,dealer,postal_code,opens,closes,size,address,phone,email,notes,latitude,longitude,licence holder"
HERS = "Zoé Quévillon,{code},08:00,17:00,small,4821 rue Xavier-Ubald,(514) 555-0177,zq@home.example,Brutus,{at},Q7781"
ROWS = (
    "S-1," + HERS.format(code="H7P 5H5", at="45.571234,-73.791234"),
    "S-2,Garage Wilbrod,H7L 4S4,08:00,17:00,small,9 rue Yvette,450 555-0166,,Keys at ZOE QUEVILLON's: 514.555.0177,,,",
    "S-3,Casse Kildare,J7Z 5T3,08:00,17:00,large,,,,,,,",
)
HER_TRACES = (
    "quevillon",
    "quévillon",
    "ubald",
    "555-0177",
    "555.0177",
    "zq@home",
    "brutus",
    "q7781",
    "45.571234",
    "7p 5h5",
)
OTHERS_TRACES = ("wilbrod", "yvette", "555-0166", "kildare")
# Only its whole postal code gives the third car its low price.
CARD = RateCard((*RATES.rates, Rate("Nord", "J7Z5T", 30))).with_contact("Nord", Contact("nord@tow.example"))


def traces(office, wanted):
    """Those that are anywhere in the file: its bytes, and each value once decompressed and unescaped."""
    texts = [office.store.database.path.read_bytes().decode(errors="ignore")]
    with closing(sqlite3.connect(office.store.database.path)) as connection:
        for (table,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            for value in (value for row in connection.execute(f"SELECT * FROM {table}") for value in row):
                text = zlib.decompress(value).decode() if isinstance(value, bytes) else str(value)
                texts.append(json.dumps(json.loads(text), ensure_ascii=False) if text[:1] in ("[", "{") else text)
    everything = "\n".join(texts).casefold()
    return {trace for trace in wanted if trace in everything}


def figures(office):
    days = list(office.days_between(datetime.date.min, datetime.date.max))
    costs = [(version.plan.cost, version.plan.brokered) for day in days for version in day.versions.values()]
    fates = [(fate.status, fate.offer, fate.truck, fate.car.reference) for day in days for fate in day.cars]
    statements = statements_of(filter(None, map(History(office).sent_day, days)), MONDAY.date.replace(day=1))
    return costs, fates, [(statement.broker, statement.total) for statement in statements]


@pytest.fixture
def office(elv_home, mail):
    """Monday is over, and has left her details in every kind of place."""
    elv_home.mkdir()
    office = new_office(elv_home, rates=CARD)
    office.set_gateway("mail", mail.url)
    office.set_message_preferences(Preferences("mail"))
    found = Found(Place(45.571234, -73.791234), "H7P 5H5", "4821, Rue Xavier-Ubald, Laval")
    entries = [Dealer("Zoé Quévillon", phone="514 555 0177"), Dealer("Garage Wilbrod", "H7L 4S4")]
    change_book(
        office.store, lambda book: book.with_dealers(entries).with_answer("4821 rue Xavier-Ubald, Laval", found)
    )
    table = list_table(csv_of(ROWS[0].replace("Quévillon", "Quévillonn"), *ROWS[1:], header=HEADER))
    office.take_in(office.read_list(MONDAY, table), whole=True, source=SavedList("zoe_quevillon.csv", table))
    send(office)
    office.edit(hers := office.cars_named("S-1")[0].id, {"dealer": "Zoé Quévillon"})
    day = send(office)
    office.deliver_messages()
    assert mail.to("zq@home.example")
    office.clock.set("12:00")
    loaded = tap(office, Kind.LOADED, "Zoé Quévillon")
    Image.new("RGB", (8, 8)).save(picture := io.BytesIO(), "JPEG")
    office.add_photo(MONDAY, Holder("truck", loaded.truck), loaded.id, "a" * 24, "photo", picture.getvalue())
    office.report(MONDAY, [Report(kind=Kind.NOTE, car=hers, truck=loaded.truck, note="Brutus bit me")])
    office.collected(MONDAY, [fate(office, dealer).id for dealer in ("Garage Wilbrod", "Casse Kildare")])
    waiting = list_table(csv_of("S-4," + HERS.format(code="nowhere", at=","), header=HEADER))
    office.set_aside(TUESDAY, SavedList("faulty.csv", waiting))
    run = StudyRun(Brief("scenarios", "list.csv", (Scenario(name="Base"),), SETTINGS), day.sent.plan.problem.cars)
    recorder = Archive(office.store, codec).begin(run)
    recorder.began_day(0, day.sent.plan.problem)
    assert traces(office, HER_TRACES) == set(HER_TRACES)
    return office


def test_a_seller_is_forgotten_everywhere_and_nobody_else_is(office, elv_home):
    before, other_process = figures(office), Office(elv_home, office.clock)
    assert other_process.day(MONDAY).sent.plan.problem.cars[0].phone
    assert office.forget(office.sellers_named("quevillon")[-1]) == 1
    assert traces(office, HER_TRACES) == set()
    assert traces(office, OTHERS_TRACES) == set(OTHERS_TRACES)
    assert not list(elv_home.glob("photos/**/*.jpg"))
    assert figures(office) == before
    day = other_process.day(MONDAY)
    assert [car.dealer for car in day.sent.plan.problem.cars] == ["Anonymous", "Garage Wilbrod", "Casse Kildare"]
    assert fate(office, "Garage Wilbrod").car.notes == "Keys at Anonymous's: …"
    assert [len(office.find(Search(words))) for words in ("Zoé", "S-1", "wilbrod")] == [0, 1, 1]
    assert (office.sellers_named("zoe"), office.alerts(day)) == ([], [])
    assert [dealer.name for dealer in load_book(office.store).dealers] == ["Garage Wilbrod"]


def test_all_are_forgotten_after_the_years_chosen_but_not_by_default(office):
    later = DayKey(datetime.date(2031, 3, 10))
    office.clock.set("07:00", later)
    upload(office, "S-9,Garage Wilbrod,H7L 4S4,08:00,17:00,small,,", key=later)
    before = figures(office)
    assert (office.forget_the_old(), office.forget_after(5), office.cars_older_than(3)) == (0, 0, 3)
    assert traces(office, HER_TRACES)
    assert office.forget_after(3) == 3
    assert traces(office, (*HER_TRACES, *OTHERS_TRACES)) == {"wilbrod"}
    assert figures(office) == before
    assert fate(office, "Garage Wilbrod", later).is_open
    assert [dealer.name for dealer in load_book(office.store).dealers] == ["Garage Wilbrod"]
    office.clock.set("07:00", DayKey(datetime.date(2034, 3, 11)))
    assert (office.forget_the_old(), traces(office, ["wilbrod"])) == (1, set())


def test_a_namesake_stays_and_a_car_to_collect_comes_first(elv_home):
    elv_home.mkdir()
    office = new_office(elv_home)
    names = ("Nord,H7P 5H5", "Nord,H7L 4S4", "Nord Auto,H7G 2T6")
    upload(office, *(f"S-{n},{name},08:00,17:00,small,9,Nord" for n, name in enumerate(names)))
    send(office)
    seller = Seller("Nord", "H7P 5H5", cars=1)
    assert seller in office.sellers_named("nord")
    with pytest.raises(InputError, match="still has a car to collect"):
        office.forget(seller)
    office.collected(MONDAY, [office.cars_named("S-0")[0].id])
    office.forget(seller)
    day = office.day(MONDAY)
    assert [(fate.car.dealer, fate.offer.broker) for fate in day.cars] == [
        ("Anonymous", "Nord"),
        ("Nord", "Nord"),
        ("Nord Auto", "Nord"),
    ]
    assert [row.cells[1] for row in day.entries[0].saved.table.rows] == ["Anonymous", "Nord", "Nord Auto"]
    assert office.alerts(day) == []


@pytest.mark.parametrize("release", ["957525b", "5664ba0"])
def test_the_work_of_an_earlier_release_is_forgotten_too(elv_home, release):
    copied(release, elv_home)
    office = Office(clock=SetClock(datetime.datetime(2035, 1, 1)))
    cars = [fate.car for day in office.days_between(datetime.date.min, datetime.date.max) for fate in day.cars]
    known = {text.casefold() for car in cars for text in (car.dealer, car.address, car.phone) if len(text) > 5}
    known -= {"second", "tuesday"}  # dealers, but also in "solve_seconds" and the name of a list
    before, (seller, *_namesakes) = figures(office), office.sellers_named(max((car.dealer for car in cars), key=len))
    office.forget(seller)
    assert known - traces(office, known) >= {seller.name.casefold()}
    office.forget_after(2)
    assert traces(office, known) == set()
    assert figures(office) == before


def test_the_roads_drawn_to_her_door_go_and_the_others_stay(office):
    sent, yard = office.day(MONDAY).sent, 3
    to_her, elsewhere = ((45.6, -73.7), (45.571234, -73.791234)), ((45.6, -73.7), (45.61, -73.71))
    drawn = replace(sent.plan, shapes={(yard, 0): to_her, (1, yard): elsewhere})
    with office.writing() as ledger:
        planned = Planned(drawn, sent.car_ids, sent.wishes, cheapest=replace(drawn, solve_seconds=7))
        add_version(ledger, ledger.day(MONDAY), planned, "Drawn")
    office.forget(office.sellers_named("quevillon")[-1])
    current = office.day(MONDAY).current
    assert current.plan.shapes == current.cheapest.shapes == {(1, yard): elsewhere}
    assert traces(office, HER_TRACES) == set()


def test_a_study_opens_without_her(office):
    office.forget(office.sellers_named("quevillon")[-1])
    archive = Archive(office.store, codec)
    run, _recorder = archive.resume(archive.entries(["scenarios"])[0].id)
    assert [car.dealer for car in run.cars] == ["Anonymous", "Garage Wilbrod", "Casse Kildare"]
