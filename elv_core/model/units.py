"""How times, money and distances are written, everywhere. All but `hh_mm` follow the reader's language."""

import datetime
import math

from elv_core.language import Text, _, pgettext

MINUTES_A_DAY = 24 * 60
HALF_CENT = 0.005


def hh_mm(minute: int) -> str:
    """A time of day for programs and files."""
    return f"{minute // 60:02d}:{minute % 60:02d}"


def clock(minute: int) -> Text:
    return pgettext("time of day", "{hour:02d}:{minute:02d}", hour=minute // 60, minute=minute % 60)


def long_date(date: datetime.date) -> Text:
    return _("{date:EEEE d MMMM y}", date=date)


def to_cents(amount: float) -> float:
    """Half cents are common at $0.625 a minute. They go down, so that a proven total stays a bound."""
    return round(amount - math.copysign(1e-7, amount), 2) + 0.0  # adding zero turns -0.0 into 0.0


def rest_of(whole: float, part: float) -> float:
    """The other part, taking up the rounding so that the two add up to the whole as written."""
    return to_cents(to_cents(whole) - to_cents(part))


def dollars(amount: float, *, cents: bool = True, signed: bool = False) -> Text:
    rounded = to_cents(amount) if cents else round(amount)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    if cents:
        return _("{sign}${amount:,.2f}", sign=sign, amount=abs(rounded))
    return _("{sign}${amount:,.0f}", sign=sign, amount=abs(rounded))


def dollar_rate(amount: float) -> Text:
    """A price for a minute, where a tenth of a cent counts."""
    return dollars(amount) if round(amount * 1000) % 10 == 0 else _("${amount:,.3f}", amount=amount)


def distance(km: float) -> Text:
    return _("{km:,.1f} km", km=km)


def duration(minutes: int) -> Text:
    if minutes < 60:
        return _("{minutes} min", minutes=minutes)
    return _("{hours} h {minutes:02d}", hours=minutes // 60, minutes=minutes % 60)


def percent(share: float) -> Text:
    return _("{share:.0%}", share=share)
