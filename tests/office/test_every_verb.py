"""Every verb of the office in any order, with undo, two writers and restarts."""

import contextlib
import datetime
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from elv_core.dispatch import decisions
from elv_core.dispatch.placings import places_for
from elv_core.errors import InputError
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.office import Conflict, Office
from elv_core.office.days.doubts import out_of_date
from elv_core.office.days.standing import on_the_board
from elv_core.office.history.history_csv import rows_of
from elv_core.office.tracking.reports import Kind, Report
from elv_core.office.tracking.verbs import trip_seen
from elv_core.solvers.contract import Options
from tests.office.working import MONDAY, ROWS, SETTINGS, TUESDAY, USUAL, WEDNESDAY, new_office, send, upload

KEYS = (MONDAY, TUESDAY, WEDNESDAY)
QUICKEST = Options(time_limit=0.3, threads=1)
days = st.sampled_from([MONDAY, MONDAY, MONDAY, TUESDAY, WEDNESDAY])
picks = st.integers(0, 60)
TAPS = (Kind.LEFT, Kind.ARRIVED, Kind.LOADED, Kind.LOADED, Kind.FAILED, Kind.BACK)
refusable = contextlib.suppress(InputError)


def one_of(items, pick):
    items = list(items)
    if not items:
        raise InputError("There is nothing to choose from.")
    return items[pick % len(items)]


class OfficeAtWork(RuleBasedStateMachine):
    @initialize(road_rules=st.booleans())
    def open_with_a_day_sent(self, road_rules):
        self.folder = tempfile.TemporaryDirectory()
        self.office = new_office(Path(self.folder.name), SETTINGS.with_usual_road_rules() if road_rules else SETTINGS)
        upload(self.office, *USUAL)
        self.colleague = Office(Path(self.folder.name), self.office.clock)
        self.colleague_saw = send(self.office)
        self.ids, self.renames = set(), 0

    def teardown(self):
        if hasattr(self, "folder"):
            self.folder.cleanup()

    def places(self, office=None):
        """Each car's day, status and carrier, if it was collected."""
        cars = (fate for key in KEYS for fate in (office or self.office).day(key).cars if fate.is_here)
        return {fate.id: (fate.day, fate.status, fate.ending and (fate.truck, fate.offer)) for fate in cars}

    def fate(self, pick):
        return self.office.car(one_of(sorted(self.ids), pick))

    def truck(self, pick):
        return one_of(self.office.settings.trucks, pick).name

    # The book

    @rule(
        key=days,
        dealers=st.lists(st.sampled_from(list(ROWS)), min_size=1, unique=True),
        whole=st.booleans(),
        later=st.booleans(),
    )
    def upload(self, key, dealers, whole, later):
        day = self.office.day(key)
        safe = {fate.id for fate in day.cars if day.may_be_collected(fate.id) or not whole}
        before = self.places()
        rows = [ROWS[dealer].replace("19:00", "19:30") if later else dealer for dealer in dealers]
        merge = upload(self.office, *rows, key=key, whole=whole)
        after = self.places()
        assert not [car for car in safe if after[car][1] == "cancelled" != before[car][1]]
        assert not [car for car, place in before.items() if place[1] == "collected" and after[car] != place]
        again = upload(self.office, *rows, key=key, whole=whole)
        assert (again.new, again.changed, again.missing, self.places()) == ([], [], [], after)
        assert [one.id for one in again.rows] == [one.id for one in merge.rows]

    @rule(key=days)
    def add_a_car(self, key):
        self.office.add_car(key, {"dealer": "Walk-in", "postal_code": "H7M 3L9", "opens": "09:00", "closes": "19:00"})

    @rule(pick=picks, cells=st.sampled_from([{"closes": "19:45"}, {"size": "large"}, {"postal_code": "H7A 1A1"}]))
    def edit(self, pick, cells):
        self.colleague.edit(self.fate(pick).id, cells)

    @rule(pick=picks, to=days)
    def move(self, pick, to):
        fate = self.fate(pick)
        with refusable:
            self.office.move([fate.id], to)
            assert self.places()[fate.id][:2] == (to, "planned" if fate.day != to else fate.status)

    @rule(pick=picks, back=st.booleans())
    def cancel_or_put_back(self, pick, back):
        with refusable:
            (self.office.put_back if back else self.office.cancel)([car := self.fate(pick).id])
            assert self.office.car(car).is_open == back

    @rule(key=days)
    def undo_a_change_of_the_book(self, key):
        with refusable:
            self.office.undo_book_change(self.office.day(key))

    # The plan

    @rule(key=days, then_send=st.booleans())
    def plan(self, key, then_send):
        if not (day := self.office.day(key)).car_ids:
            return
        day = self.office.plan(day, QUICKEST).result()
        made, ids = day.current.plan, day.current.car_ids
        assert (check_plan(made), out_of_date(day)) == ([], [])
        assert {ids[car] for car in (*made.carried, *made.brokered, *made.uncollected)} >= {
            fate.id for fate in day.cars if fate.is_open
        }
        ahead = [car for trip in made.trips if not made.problem.choices.has_left(trip) for car in trip.load]
        assert all(day.book[ids[car]].is_open for car in ahead)
        assert not day.sent or ids[: len(day.sent.car_ids)] == day.sent.car_ids
        if then_send:
            self.office.send(day, already_left=True)

    @rule(key=days, pick=picks, how=st.sampled_from(["truck", "broker", "release", "lock", "drag"]))
    def change_by_hand(self, key, pick, how):
        def change(now):
            car = one_of(range(len(now.problem.cars)), pick)
            match how:
                case "truck":
                    return decisions.give_to_truck(now, car, self.truck(pick))
                case "broker":
                    return decisions.give_to_broker(now, car)
                case "release":
                    return decisions.release(now, car)
                case "lock":
                    return decisions.lock(now, one_of(now.trips, pick))
            return one_of((placing for placing in places_for(now, car) if placing.plan), pick).made()

        day = self.office.day(key)
        with refusable:
            solve = (
                self.office.arrange(day, change, how)
                if how in ("lock", "drag")
                else self.office.decide(day, change, how, QUICKEST)
            )
            assert check_plan(solve.result().current.plan) == []

    @rule(key=days, undo=st.booleans())
    def send_or_undo(self, key, undo):
        before, day = self.places(), self.office.day(key)
        with refusable:
            self.office.undo(day) if undo else self.office.send(day, out_of_date_too=True, already_left=True)
        assert self.places() == before

    @rule(look_first=st.booleans())
    def a_colleague_plans(self, look_first):
        now = self.colleague.day(MONDAY)
        seen = now if look_first else self.colleague_saw
        if (seen.last_change.serial, len(seen.sent_versions)) != (now.last_change.serial, len(now.sent_versions)):
            with pytest.raises(Conflict):
                self.colleague.plan(seen, QUICKEST)
        else:
            with contextlib.suppress(Conflict):  # after a rename
                self.colleague_saw = self.colleague.plan(seen, QUICKEST).result()

    @rule(pick=picks, works=st.booleans(), percent=st.sampled_from([0, 0, 40]))
    def change_the_lineup(self, pick, works, percent):
        self.office.set_working(MONDAY, {self.truck(pick): works})
        self.office.set_slower(MONDAY, percent, from_now=True)

    @rule()
    def rename(self):
        self.renames += 1
        fleet, card = self.office.store.load_settings(), self.office.store.load_rates()
        trucks = [truck.changed(name=f"{truck.name[:2]}.{self.renames}") for truck in fleet.value.trucks]
        self.office.store.save_settings(fleet.value.changed(trucks=trucks), fleet.version)
        self.office.store.save_rates(
            RateCard((card.value.rates[0], Rate(f"Sud {self.renames}", "", 320))), card.version
        )

    # Reports

    def some_report(self, what, pick):
        fate = self.fate(pick)
        match what:
            case "collected":
                return fate.day, self.office.collected(
                    fate.day, [fate.id], one_of([None, "Nord", self.truck(pick)], pick // 7)
                )
            case "failed":
                return fate.day, self.office.failed(fate.day, [fate.id])
            case "refused":
                return fate.day, self.office.refused(fate.day, [fate.id])
            case "out":
                return MONDAY, self.office.out_of_service(MONDAY, self.truck(pick))
            case "repaired":
                return MONDAY, self.office.back_in_service(MONDAY, self.truck(pick))
        day = self.office.day(MONDAY)
        version = one_of(day.sent_versions, pick // 5)  # a phone with no signal may have any of them
        trip = one_of(version.plan.trips, pick)
        car = None if what in (Kind.LEFT, Kind.BACK) else version.car_ids[one_of(trip.path, pick // 3)]
        seen = trip_seen(version, trip.truck, version.plan.trips_of(trip.truck).index(trip))
        tap = Report(kind=what, car=car, truck=trip.truck, trip=seen, minute=day.minute, by_phone=True)
        self.office.report(MONDAY, [tap, tap])
        return MONDAY, [tap]

    reports = st.sampled_from(["collected", "failed", "refused", "out", "repaired", *TAPS])

    @rule(what=reports, pick=picks)
    def report(self, what, pick):
        with refusable:
            self.some_report(what, pick)

    @rule(what=reports, pick=picks, replan=st.booleans())
    def report_and_take_it_back(self, what, pick, replan):
        before, draft = self.places(), on_the_board(self.office.day(MONDAY))
        try:
            key, made = self.some_report(what, pick)
        except InputError:
            return
        for report in made:
            if report.kind is Kind.FAILED and self.office.car(report.car).ending == self.office.day(key).reports[-1]:
                self.office.move([report.car], WEDNESDAY)
        if replan:
            self.plan(key, then_send=True)
        self.office.undo_reports(key, [report.id for report in made])
        assert self.places() == before
        if replan:
            self.plan(key, then_send=False)
        else:
            after = on_the_board(self.office.day(MONDAY))
            assert (after.problem.choices, set(after.trips)) == (draft.problem.choices, set(draft.trips))

    @rule(key=days, pick=picks)
    def undo_any_report(self, key, pick):
        with refusable:
            self.office.undo_reports(key, [one_of(self.office.day(key).reports, pick).id])

    # Time

    @precondition(lambda self: self.office.today() < WEDNESDAY.date)
    @rule(minutes=st.sampled_from([20, 75, 75, 200, 200, 900]))
    def time_passes(self, minutes):
        self.office.clock.moment += datetime.timedelta(minutes=minutes)

    @rule()
    def restart(self):
        before, self.office = self.places(), Office(Path(self.folder.name), self.office.clock)
        assert self.places() == before == self.places(self.colleague)

    @invariant()
    def each_car_is_in_exactly_one_place(self):
        fates = [fate for key in KEYS for fate in self.office.day(key).cars]
        homes = Counter(fate.id for fate in fates if fate.is_here)
        assert homes.keys() >= self.ids | {fate.id for fate in fates}
        assert set(homes.values()) == {1}
        assert all(fate.is_here for fate in fates if fate.status in ("planned", "collected"))
        stock_numbers = [fate.car.reference for fate in fates if fate.is_here and fate.car.reference]
        assert len(stock_numbers) == len(set(stock_numbers))
        self.ids = set(homes)

    @invariant()
    def what_is_left_unsettled_is_shown_today(self):
        today = next(key for key in KEYS if key.date == self.office.today())
        left = {fate.id for key in KEYS if key < today for fate in self.office.day(key).cars if fate.is_unsettled}
        assert left == {alert.car for alert in self.office.alerts(self.office.day(today)) if alert.earlier_day}

    @invariant()
    def each_day_can_be_shown_and_changed(self):
        for day in map(self.office.day, KEYS):
            assert not day.current or check_plan(on_the_board(day)) == []
            collected = {car for car, row in rows_of(day).items() if row["collected_by"]}
            assert collected == {fate.id for fate in day.cars if fate.status == "collected"}
            assert len(day.settings.trucks) == 2


@pytest.mark.slow
@pytest.mark.parametrize("number", [1, 2])
def test_no_order_of_verbs_loses_a_car(number):
    chosen = settings(
        max_examples=15, stateful_step_count=30, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    run_state_machine_as_test(seed(number)(OfficeAtWork), settings=chosen)
