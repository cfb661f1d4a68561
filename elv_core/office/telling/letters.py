"""What one person is told, in the language being spoken. No letter names another carrier or another's cars."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from elv_core.exports.itinerary.sentences import car_details, car_identity, whereabouts, window, yard_address
from elv_core.exports.itinerary.trucks_and_brokers import yard_for
from elv_core.language import _, joined, ngettext
from elv_core.messages.addresses import Channel
from elv_core.model.cars import Car
from elv_core.model.units import clock, dollars, long_date
from elv_core.office.days.day import Day
from elv_core.office.days.news import news_between, news_for_driver
from elv_core.office.days.record import Version
from elv_core.office.telling.people import Person

MOVES_MUCH_MINUTES = 30  # a seller is at work meanwhile, and wants fewer messages than a driver
_ROUNDED_TO_MINUTES = 5


@dataclass(frozen=True)
class Known:
    """What somebody has been told of a day. The field names are its stored form."""

    version: int
    hours: Mapping[int, int | None] = field(default_factory=dict)  # a seller's, by car. None: any time in its window


@dataclass(frozen=True)
class Letter:
    subject: str
    news: list[str]  # what has changed
    work: list[str]  # all that he has left to do. An empty line parts two cars or trips
    known: Known  # once he has read it
    is_due: bool = True  # or else it only repeats what he knows

    def body(self, channel: Channel, link_line: str = "", closing: str = "", *, is_brief: bool = False) -> str:
        """An SMS begins with the subject. If it `is_brief`, it leaves the list of the work to the link."""
        blocks = [[self.subject] if channel == "sms" else [], self.news, [] if is_brief else self.work]
        # Users' text cannot begin a line of its own.
        lines = ([" ".join(str(line).split()) for line in block] for block in (*blocks, [link_line], [closing]))
        return ("\n" if channel == "sms" else "\n\n").join(filter(None, ("\n".join(own).strip() for own in lines)))


def letter_to(person: Person, day: Day, known: Known | None, since: int) -> Letter:
    """One who has had no message yet is taken to know, by other means, what was sent before version `since`."""
    if person.role == "seller":
        return _to_seller(person, day, known)
    assert day.sent
    earlier = [version for version in day.sent_versions if version.number < since]
    if known:
        old = day.versions[known.version]
    elif _has_work(person, day.sent):
        old = earlier[-1] if earlier and _has_work(person, earlier[-1]) else day.sent
    else:  # he may have seen it on his page, or on paper
        old = next(version for version in reversed(day.sent_versions) if _has_work(person, version))
    write = _to_driver if person.role == "truck" else _to_broker
    subject, news, work = write(person.name, day, old, day.sent)
    if news and not work:
        news = [*news, _("You have no cars left to collect.")]
    return Letter(subject, news, work, Known(day.sent.number), is_due=bool(news or (work and not known)))


def _has_work(person: Person, version: Version) -> bool:
    if person.role == "truck":
        return person.name in version.busy_trucks
    return any(offer.broker == person.name for offer in version.plan.brokered.values())


def _to_driver(truck: str, day: Day, old: Version, new: Version) -> tuple[str, list[str], list[str]]:
    news, work = news_for_driver(truck, old, new, day), list(_trips(truck, day, new))
    names = {"truck": truck, "date": long_date(day.key.date)}
    if not work:
        return (
            _("{truck}: no more trips on {date}", **names),
            news,
            [],
        )
    subject = _("{truck}: changes for {date}", **names) if news else _("{truck}: your trips for {date}", **names)
    return subject, news, work


def _trips(truck: str, day: Day, version: Version) -> Iterator[str]:
    for trip in version.plan.trips_of(truck):
        if stops := [stop for stop in trip.stops if day.book[version.car_ids[stop.car]].ending is None]:
            yield _("Leave the yard at {time}.", time=clock(trip.depart))
            for stop in stops:
                car = version.plan.problem.cars[stop.car]
                details = tuple(filter(None, (car.dealer_label, whereabouts(car), car.phone, car_identity(car))))
                yield _("{time}: {details:commas}", time=clock(stop.start), details=details)
            yield ""


def _to_broker(broker: str, day: Day, old: Version, new: Version) -> tuple[str, list[str], list[str]]:
    before, after = _order(broker, day, old), _order(broker, day, new)
    news: list[str] = []
    if old != new and news_between(old, new, day).by_broker.get(broker):
        news += [_("Called off: {car}.", car=_named(car)) for at, (car, _price) in before.items() if at not in after]
        for car_id, (car, price) in after.items():
            if car_id not in before:
                news.append(_("New: {car}, at {price}.", car=_named(car), price=dollars(price)))
            elif before[car_id] != (car, price):
                news.append(_("Changed: {car}, at {price}.", car=_named(car), price=dollars(price)))
    date = long_date(day.key.date)
    if not after:
        return _("Order called off for {date}", date=date), news, []
    work = [line for car_id, (car, price) in after.items() for line in _pickup(new, car_id, car, price)]
    total = dollars(sum(price for _car, price in after.values()))
    if news:
        subject = _("Order changed for {date}", date=date)
    else:
        subject = ngettext("Order for {date}: {count} car", "Order for {date}: {count} cars", len(after), date=date)
    return subject, news, [*work, _("Total: {price}. Loading starts inside each window.", price=total)]


def _order(broker: str, day: Day, version: Version) -> dict[int, tuple[Car, float]]:
    """By id, with their prices: his cars, but for those that he has himself collected, refused or failed."""
    order = {}
    for number, offer in sorted(version.plan.brokered.items()):
        fate = day.book[version.car_ids[number]]
        is_done = broker in fate.refused_by or (fate.offer is not None and fate.offer.broker == broker)
        if offer.broker == broker and not is_done:
            order[fate.id] = version.plan.problem.cars[number], offer.price
    return order


def _named(car: Car) -> str:
    if car.reference:
        return _("stock no. {reference} at {dealer}", reference=car.reference, dealer=car.dealer_label)
    return _("{vehicle} at {dealer}", vehicle=car.vehicle or _("the car"), dealer=car.dealer_label)


def _pickup(version: Version, car_id: int, car: Car, price: float) -> Iterator[str]:
    problem = version.plan.problem
    yard = problem.settings.yards[yard_for(problem, version.car_ids.index(car_id))]
    title = _("Stock no. {reference}", reference=car.reference) if car.reference else car.vehicle or car.dealer_label
    yield _("{car}: {price}", car=title, price=dollars(price))
    yield joined(filter(None, (car.dealer_label, whereabouts(car), car.phone)), by="commas")
    yield _("Window {window}", window=window(car))
    plate, vin = car.plate and _("plate {plate}", plate=car.plate), car.vin and _("VIN {vin}", vin=car.vin)
    yield _("Car: {details:commas}", details=tuple(filter(None, (car.vehicle, plate, vin, car_details(car)))))
    if car.notes:
        yield _("Note: {note}", note=car.notes)
    yield _("Bring it to {yard}.", yard=yard_address(yard))
    yield ""


def _to_seller(seller: Person, day: Day, known: Known | None) -> Letter:
    assert day.sent
    assert day.outcome
    told, is_due = known.hours if known else {}, False
    hours: dict[int, int | None] = {}
    news: list[str] = []
    for car_id in seller.car_ids:
        fate, car = day.fate(car_id), day.book[car_id].booking.car
        named, stop = car_identity(car) or _("your car"), day.outcome.expected.get(day.outcome.numbers[car_id])
        if fate.ending or fate.arrival or fate.stranding:
            continue
        if not day.sent.gives_out(car_id):
            if car_id in told:
                news.append(_("We no longer expect to come that day for {car}.", car=named))
                is_due = True
            continue
        if fate.is_open and fate.truck and stop and stop.start >= (day.minute or 0):
            hour = hours[car_id] = stop.start
            rounded = min(max(car.opens, hour - hour % _ROUNDED_TO_MINUTES), hour)
            news.append(_("We expect to come at about {time} for {car}.", time=clock(rounded), car=named))
        elif fate.is_open and fate.offer and car.closes > (day.minute or 0):
            hours[car_id] = None
            news.append(_("We expect a partner to come for {car}, within {window}.", car=named, window=window(car)))
        else:  # nothing new can be said of it yet
            hours |= {car_id: told[car_id]} if car_id in told else {}
            continue
        is_due = is_due or car_id not in told or _moves_much(told[car_id], hours[car_id])
    date = long_date(day.key.date)
    subject = _("Change to your pickup on {date}", date=date) if told else _("Your pickup on {date}", date=date)
    caveat = [_("This is an estimate, and it may change.")] if hours else []
    return Letter(subject, [*news, *caveat], [], Known(day.sent.number, hours), is_due)


def _moves_much(before: int | None, after: int | None) -> bool:
    return before != after if before is None or after is None else abs(after - before) >= MOVES_MUCH_MINUTES
