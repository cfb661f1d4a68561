"""How times, money and distances are written, everywhere."""

import math

MINUTES_A_DAY = 24 * 60
HALF_CENT = 0.005


def clock(minute: int) -> str:
    return f"{minute // 60:02d}:{minute % 60:02d}"


def to_cents(amount: float) -> float:
    """Half cents are common at $0.625 a minute. They go down, so that a proven total stays a bound."""
    return round(amount - math.copysign(1e-7, amount), 2)


def rest_of(whole: float, part: float) -> float:
    """The other part, taking up the rounding so that the two add up to the whole as written."""
    return to_cents(to_cents(whole) - to_cents(part))


def dollars(amount: float, *, cents: bool = True, signed: bool = False) -> str:
    rounded = to_cents(amount) if cents else round(amount)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}${abs(rounded):,.{2 if cents else 0}f}"


def dollar_rate(amount: float) -> str:
    """A price for a minute, where a tenth of a cent counts."""
    return f"${amount:,.3f}".removesuffix("0")


def distance(km: float) -> str:
    return f"{km:,.1f} km"


def duration(minutes: int) -> str:
    return f"{minutes // 60} h {minutes % 60:02d}" if minutes >= 60 else f"{minutes} min"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    return f"{share:.0%}"
