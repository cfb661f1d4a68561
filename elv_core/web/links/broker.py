"""One broker's order as he sees it, with his own cars and prices alone, and the answers that his taps become."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elv_core.exports.itinerary import sentences
from elv_core.exports.itinerary.trucks_and_brokers import yard_for
from elv_core.language import Language, _
from elv_core.model.brokers import Offer
from elv_core.model.units import dollars
from elv_core.office import Day, Office, Version
from elv_core.office.days.links import Holder, holder_of
from elv_core.office.days.orders import BrokerSays, acceptance_of, ever_ordered, news_for_broker, offer_in
from elv_core.office.tracking.fates import Fate
from elv_core.web.links.steps import Fact, Photos, Step, Subject, View, facts_of, former_stop, stop_at
from elv_core.web.links.taps import TimedTap


def language(office: Office, day: Day | None, broker: str) -> Language | None:
    return (day or office).rates.language_of(broker)


def view(day: Day, broker: str, since: Version, photos: Photos) -> View:
    """His cars in the order of their windows."""
    ordered, steps, others, prices = ever_ordered(day, broker), list[Step](), list[Step](), list[float]()
    for fate in sorted(day.cars, key=lambda fate: (fate.car.opens, fate.car.closes)):
        offer = fate.offer if fate.offer and fate.offer.broker == broker else None
        if offer is None and fate.id not in ordered:
            continue
        version = ordered.get(fate.id, since)
        about = Subject(version.number, car=version.number_of(fate.id))
        facts = facts_of((own for own in fate.reports if holder_of(own) == Holder("broker", broker)), photos)
        prices += [offer.price] if offer and fate.status != "failed" else []
        if offer and fate.id not in ordered:  # the office has put it down to him, so it is on his statement
            step = former_stop(fate.car, about, facts, "", claimable=False)
            steps.append(replace(step, key=f"credited {fate.id}", title=_title(step, offer)))
        elif offer:
            acceptance = acceptance_of(day, fate.id) if version == day.sent else None
            accepted = [Fact(acceptance.id, "accepted")] if acceptance else []
            steps.append(_ordered(fate, offer, version, about, [*accepted, *facts]))
        elif version == day.sent and fate.is_open and broker in fate.refused_by:  # he can still take that back
            steps.append(_ordered(fate, offer_in(version, fate.id), version, about, facts))
        else:
            why = _why_off(fate, broker)
            others.append(former_stop(fate.car, about, (), why, claimable=fate.status != "collected"))
    summary = _("{cars} · {total}", cars=sentences.cars(len(prices)), total=dollars(sum(prices)))
    return View(steps, others, list(news_for_broker(day, broker, since)), summary)


def hear(office: Office, day: Day, broker: str, taps: Sequence[TimedTap]) -> list[str]:
    """Gives the ids of the taps that are now on the disk."""
    return office.hear_broker(day.key, broker, said) if (said := list(_said(taps))) else []


def _said(taps: Sequence[TimedTap]) -> Iterator[BrokerSays]:
    for tap, version, minute in taps:
        if tap.kind != "left" and tap.kind != "arrived" and tap.kind != "back":
            car = version.car_ids[tap.car] if tap.car is not None and tap.car < len(version.car_ids) else None
            reason = tap.reason if tap.kind == "failed" else None
            yield BrokerSays(tap.id, tap.kind, version.number, car, reason, tap.tidy_note, minute, tap.undoes)


def _ordered(fate: Fate, offer: Offer | None, version: Version, about: Subject, facts: Sequence[Fact]) -> Step:
    assert offer and about.car is not None
    problem, step = version.plan.problem, stop_at(fate.car, about, facts)
    yard = sentences.yard_address(problem.settings.yards[yard_for(problem, about.car)])
    return replace(step, title=_title(step, offer), lines=(*step.lines, _("Bring it to {yard}", yard=yard)))


def _title(step: Step, offer: Offer) -> str:
    return _("{dealer} · {price}", dealer=step.name, price=dollars(offer.price))


def _why_off(fate: Fate, broker: str) -> str:
    if broker in fate.refused_by:
        return _("You refused it")
    if fate.status == "collected":
        return _("The office has recorded another collector")
    return _("Called off: do not collect it")
