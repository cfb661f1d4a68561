"""Forgetting one seller on request, and all of them after some years.

Each day is a transaction of its own, so that phones are not kept waiting. The book comes last: if a kill cuts the
work short, the seller is still found there, and it is done again.
"""

import datetime
import json
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from elv_core.dealers.book import DealerBook, spelling
from elv_core.errors import InputError
from elv_core.language import _, joined, ngettext
from elv_core.office.forgetting import saved_work
from elv_core.office.forgetting.blot import Blot, Json
from elv_core.office.photos import PhotoVerbs
from elv_core.office.records import day_of_car
from elv_core.office.telling.people import marks_of
from elv_core.roads.osrm.cache import forget_all_roads
from elv_core.storage.backups.places import SUFFIX, backup_folder, own_backup_folder
from elv_core.storage.codec import to_json
from elv_core.storage.dealer_book import change_book, load_book
from elv_core.storage.documents import load_document

MOST_YEARS = 30
_POLICY = ("forgetting", "policy")
_REMEMBERED = "json_extract(body, '$.is_forgotten') IS NOT 1"


@dataclass(frozen=True)
class Seller:
    name: str
    postal_code: str = ""
    email: str = ""
    phone: str = ""
    cars: int = 0

    @property
    def marks(self) -> list[str]:
        return marks_of(self.name, self.email, self.phone)

    @property
    def key(self) -> tuple[str, str]:
        return spelling(self.name), self.postal_code

    def may_be(self, car: Json) -> bool:
        """A namesake elsewhere is someone else, unless he has this phone or email."""
        name, code = _key(car)
        if name != self.key[0]:
            return False
        is_vague_entry = "id" not in car and self.postal_code.startswith(code)
        shared = set(self.marks).intersection(marks_of(name, car.get("email", ""), car.get("phone", "")))
        return code == self.postal_code or is_vague_entry or len(shared) > 1


@dataclass(frozen=True)
class Policy:
    """The field names are its stored form."""

    years: int | None = None  # None: nobody is forgotten unless he asks
    done_before: datetime.date = datetime.date.min


class ForgettingVerbs(PhotoVerbs):
    def sellers_named(self, words: str) -> list[Seller]:
        """Those of the cars and of the dealer book whose name has these words. A name at two places is two sellers."""
        found: dict[tuple[str, str], list[Json]] = defaultdict(list)
        for car in self._everyone() if words.strip() else ():
            if spelling(words) in spelling(car["dealer"]):
                found[_key(car)].append(car)
        return [
            Seller(
                cars[-1]["dealer"],
                code,
                _latest("email", cars),
                _latest("phone", cars),
                cars=sum("id" in car for car in cars),
            )
            for (_name, code), cars in sorted(found.items())
        ]

    def forget(self, seller: Seller) -> int:
        """Gives the number of his cars. One who is in neither book is still looked for in lists and studies."""
        if not seller.name.strip():
            raise InputError(_("Give the seller’s name."))
        everyone = self._everyone()
        his = [car for car in everyone if seller.may_be(car)]
        car_ids = [car["id"] for car in his if "id" in car]
        self._require_nothing_to_collect(seller, car_ids)
        others = [car for car in everyone if not seller.may_be(car)]
        blot = Blot([(seller.name, seller.postal_code)], others, car_ids=car_ids)
        blot.learn([his, to_json(self.rates, type(self.rates))])
        with self.store.database.reading() as connection:
            query = "SELECT DISTINCT day FROM stays WHERE car IN (SELECT value FROM json_each(?))"
            days = {day for (day,) in connection.execute(query, (json.dumps(car_ids),))}
            for day in days:
                saved_work.learn_from_day(connection, blot, day)
            days |= saved_work.days_that_mention(connection, blot)
        self._blot_studies_and_old_plans(lambda saved_at: blot)
        for day in sorted(days):
            with self.writing() as ledger:
                saved_work.blot_day(ledger.connection, blot, day)
        if blot.had_exact_place:
            forget_all_roads()
        on_these_days = "id IN (SELECT car FROM stays WHERE day IN (SELECT value FROM json_each(?)))"
        self.delete_photos(car_ids)
        with self.writing() as ledger:
            bookings = saved_work.cars_where(ledger.connection, on_these_days, json.dumps(list(days)))
            saved_work.blot_cars(ledger.connection, blot, bookings)
        self._leave_no_trace(lambda book: saved_work.book_without(book, blot))
        return len(car_ids)

    def years_remembered(self) -> int | None:
        return self._policy().years

    def cars_older_than(self, years: int) -> int:
        """How many would be made anonymous."""
        return len(self._cars_before(self._years_ago(years)))

    def forget_after(self, years: int | None) -> int:
        """None turns it off. Gives the number of cars that were made anonymous at once."""
        if years is not None and not 1 <= years <= MOST_YEARS:
            raise InputError(_("Give a number of years from 1 to {most}.", most=MOST_YEARS))
        self.store.put(*_POLICY, to_json(replace(self._policy(), years=years), Policy))
        return self.forget_the_old()

    def forget_the_old(self) -> int:
        """The server calls this often. It has work at most once a day."""
        policy = self._policy()
        if policy.years is None or (before := self._years_ago(policy.years)) <= policy.done_before:
            return 0
        bookings, priced = self._cars_before(before), {rate.postal_prefix for rate in self.rates.rates}

        def blot_of_all(dated_before: datetime.date | None = None) -> Blot:
            blot = Blot(before=dated_before)
            blot.priced = priced
            return blot

        with self.reading() as ledger:
            query = """SELECT id FROM days WHERE date < ?1 AND (date >= ?2
                OR id IN (SELECT day FROM stays WHERE car IN (SELECT value FROM json_each(?3))))"""
            ids = [booking["id"] for booking in bookings]
            days = ledger.connection.execute(query, (str(before), str(policy.done_before), json.dumps(ids))).fetchall()
        has_changed = self._blot_studies_and_old_plans(lambda at: blot_of_all(None if at < str(before) else before))
        for (day,) in days:
            with self.writing() as ledger:
                saved_work.blot_day(ledger.connection, blot_of_all(), day)
                ledger.connection.execute("DELETE FROM messages WHERE day = ?", (day,))
        self.delete_photos(ids)
        with self.writing() as ledger:
            saved_work.blot_cars(ledger.connection, blot_of_all(), bookings)
        if days or has_changed:
            self._leave_no_trace(self._without_those_gone([booking["car"] for booking in bookings]))
        self.store.put(*_POLICY, to_json(replace(self._policy(), done_before=before), Policy))
        return len(bookings)

    def what_backups_hold(self) -> str:
        home = self.store.database.path.parent
        folders = dict.fromkeys([backup_folder(home), own_backup_folder(home)])
        held = {folder: count for folder in folders if (count := len(list(folder.glob(f"*{SUFFIX}"))))}
        counts = (
            ngettext('There is {count} in "{folder}".', 'There are {count} in "{folder}".', count, folder=str(folder))
            for folder, count in held.items()
        )
        warning = _("Backups made earlier still hold the names, addresses, phones and photos.")
        advice = _("Delete them once you have a newer one. Exported files and messages sent are not changed.")
        return joined([warning, *counts, advice], by="spaces")

    def _policy(self) -> Policy:
        with self.reading() as ledger:
            return load_document(ledger.connection, *_POLICY, Policy).value

    def _years_ago(self, years: int) -> datetime.date:
        today = self.today()
        return today.replace(today.year - years, day=28 if (today.month, today.day) == (2, 29) else today.day)

    def _cars_before(self, date: datetime.date) -> list[Json]:
        """Those that have been on no day since."""
        recent = "SELECT car FROM stays JOIN days ON days.id = day WHERE date >= ?"
        with self.store.database.reading() as connection:
            return saved_work.cars_where(connection, f"id NOT IN ({recent}) AND {_REMEMBERED}", str(date))

    def _everyone(self) -> list[Json]:
        """The dealer book's entries, then each car with its id."""
        with self.store.database.reading() as connection:
            rows = connection.execute(f"SELECT id, json_extract(body, '$.car') FROM cars WHERE {_REMEMBERED}")
            cars = [json.loads(car) | {"id": car_id} for car_id, car in rows]
        return [*(vars(dealer) | {"dealer": dealer.name} for dealer in load_book(self.store).dealers), *cars]

    def _require_nothing_to_collect(self, seller: Seller, car_ids: Collection[int]) -> None:
        with self.reading() as ledger:
            query = "SELECT id FROM cars WHERE due IS NOT NULL AND id IN (SELECT value FROM json_each(?))"
            for (car_id,) in ledger.connection.execute(query, (json.dumps(list(car_ids)),)).fetchall():
                day = day_of_car(ledger, car_id)
                fate = day.book[car_id]
                if fate.is_open and (not day.is_past or (fate.car.last_date or day.key.date) >= day.now.date()):
                    words = _(
                        "{seller} still has a car to collect on {day}. Collect it or cancel it first.",
                        seller=seller.name,
                        day=day.key.label,
                    )
                    raise InputError(words)

    def _blot_studies_and_old_plans(self, blot_for: Callable[[str], Blot]) -> bool:
        """`blot_for` is given the moment at which each was saved. Whether any changed."""
        with self.reading() as ledger:
            groups = saved_work.groups_of_documents(ledger.connection)
            plans = ledger.connection.execute("SELECT id, saved_at FROM plans").fetchall()
        has_changed = False
        for blot_one, found in ((saved_work.blot_documents, groups), (saved_work.blot_old_plan, plans)):
            for name, saved_at in found:
                with self.writing() as ledger:
                    has_changed |= blot_one(ledger.connection, blot_for(saved_at), name)
        return has_changed

    def _without_those_gone(self, cars: Collection[Json]) -> Callable[[DealerBook], DealerBook]:
        """A dealer who has sold a car since stays in the book."""
        staying = [car for car in self._everyone() if "id" in car]
        names = {spelling(car["dealer"]) for car in staying}
        gone = [car for car in cars if spelling(car["dealer"]) not in names]
        if not gone:
            return lambda book: book
        blot = Blot([(car["dealer"], car.get("postal_code", "")) for car in gone], staying)
        blot.learn(gone)
        return lambda book: saved_work.book_without(book, blot)

    def _leave_no_trace(self, change: Callable[[DealerBook], DealerBook]) -> None:
        """Saving the dealer book makes every page read its day again. Freed pages hold text until a VACUUM."""
        change_book(self.store, change)
        with self.writing() as ledger:
            saved_work.drop_unused_parts(ledger.connection)
        with self._turn, self.store.database.reading() as connection:
            connection.execute("VACUUM")


def _latest(detail: str, cars: list[Json]) -> str:
    return next((car[detail] for car in reversed(cars) if car.get(detail)), "")


def _key(car: Json) -> tuple[str, str]:
    return spelling(car["dealer"]), car.get("postal_code", "")
