"""What a change cost."""

from elv_core.language import Text, _, ngettext
from elv_core.model.plan import Plan
from elv_core.model.units import dollars


def cost_of_change(before: Plan, after: Plan) -> Text:
    old, new = before.cost, after.cost
    cash, total = dollars(new.cash - old.cash, signed=True), dollars(new.total - old.total, signed=True)
    if cash == total:
        return _("{cash} to pay", cash=cash)
    return _("{cash} to pay, {total} with idle time counted", cash=cash, total=total)


def cheapest_beside(steady: Plan, cheapest: Plan) -> Text:
    """What the cheapest re-plan would save, and how many cars it would disturb."""
    return ngettext(
        "Another plan saves {saving} in total ({cash} to pay). It moves {count} car, and this one moves {steady}.",
        "Another plan saves {saving} in total ({cash} to pay). It moves {count} cars, and this one moves {steady}.",
        len(cheapest.moved),
        saving=dollars(steady.cost.total - cheapest.cost.total),
        cash=dollars(cheapest.cost.cash - steady.cost.cash, signed=True),
        steady=len(steady.moved),
    )
