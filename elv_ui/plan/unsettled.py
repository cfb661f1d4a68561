"""Cars that nobody has settled, at the end of their day or on a later one."""

import datetime
from collections.abc import Iterator

from elv_core.language import _, ngettext, pgettext
from elv_core.office import Day, DayKey
from elv_core.office.attention import Alert
from elv_ui.day.on_screen import coming_days
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, row, short_day
from elv_ui.plan.cards.rows import status_of, tick_all
from elv_ui.plan_view.board import Json
from elv_ui.shell.session import office


def is_over(day: Day) -> bool:
    """The last trip that was sent should be back, and every window has closed."""
    if day.sent is None or day.minute is None:
        return day.sent is not None and day.is_past
    ends = [*(trip.done for trip in day.sent.plan.trips), *(fate.car.closes for fate in day.cars if fate.is_open)]
    return day.minute >= max(ends, default=0)


def unreported(day: Day) -> Iterator[Json]:
    if is_over(day) and (cars := [fate for fate in day.cars if fate.is_open and (fate.truck or fate.offer)]):
        words = ngettext("Nobody has reported on {count} car.", "Nobody has reported on {count} cars.", len(cars))
        details = {"label": _("Details"), "opens": f"earlier-{day.key.date}-{day.key.yard}"}
        yield row(words, tick_all(day, _("Collected as sent"), cars), details)


def left_behind(day: Day, key: DayKey, alerts: list[Alert]) -> Json:
    to_tick = [alert.car for alert in alerts if alert.action == "tick"]
    opens, to_bring = f"earlier-{key.date}-{key.yard}", [alert.car for alert in alerts if alert.action != "tick"]
    words = ngettext(
        "{count} car of {day} is not settled.", "{count} cars of {day} are not settled.", len(alerts), day=key.label
    )
    return row(
        alerts[0].text if len(alerts) == 1 else words,
        to_tick and action(_("Collected as sent"), do.collected, cars=to_tick, on=key.address),
        not to_tick and action(_("Bring to today"), do.move, cars=to_bring, to=day.key.address),
        {"label": _("Details"), "opens": opens},
    )


def unsettled_card(day: Day, which: str) -> Json:
    earlier = office().day(DayKey(datetime.date.fromisoformat(which[:10]), which[11:]))

    def settling(cars: list[int]) -> list[Json]:
        to = coming_days(day, 1)[0] if earlier.key == day.key else day.key
        label = _("Bring to today") if to.date == day.now.date() else _("Move to {day}", day=short_day(day, to))
        bring = action(label, do.move, cars=cars, to=to.address, stays=True)
        return [bring, action(_("No longer wanted"), do.cancel, cars=cars, stays=True)]

    by_carrier: dict[str, list[int]] = {}
    for fate in (fate for fate in earlier.cars if fate.is_unsettled and fate.booking.is_chased):
        sent = fate.is_open and (fate.truck or (fate.offer and (fate.offer.broker or _("A broker"))))
        by_carrier.setdefault(sent or _("Not collected"), []).append(fate.id)
    rows = [row("", earlier.key != day.key and action(_("Open that day"), do.open_day, to=earlier.key.address))]
    for carrier, cars in by_carrier.items():
        fates = [earlier.fate(car) for car in cars]
        rows.append(row(carrier, tick_all(earlier, _("All collected"), fates), *settling(cars), looks="heading"))
        for fate in fates:
            words = " · ".join(filter(None, [fate.booking.label, status_of(fate)]))
            rows.append(
                row(
                    words,
                    tick_all(earlier, pgettext("one car", "Collected"), [fate]),
                    *settling([fate.id]),
                    looks="minor",
                )
            )
    return {"title": earlier.key.label, "rows": rows}
