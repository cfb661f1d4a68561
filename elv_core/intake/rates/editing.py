"""The rate card as rows to edit or to save, and back again."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from typing import Any

from elv_core.errors import InputError, Remark
from elv_core.intake.columns.table import Table
from elv_core.intake.files.sheet import clean
from elv_core.intake.rates.reading import EVERYWHERE, RATES, read_rate_table
from elv_core.intake.writing import price_text, workbook
from elv_core.language import _
from elv_core.model.brokers import Contact, RateCard

_TYPED = replace(RATES, columns={field: RATES.columns[field] for field in ("broker", "postal_prefix", "price")})


def rate_rows(card: RateCard) -> list[dict[str, Any]]:
    return [
        {"broker": rate.broker, "postal_prefix": rate.postal_prefix or EVERYWHERE, "price": rate.price}
        for rate in card.rates
    ]


def with_rates(card: RateCard, rows: Sequence[Mapping[str, Any]]) -> RateCard:
    """What a file's reader would leave out is refused here, as the row was typed on purpose."""
    advice = _("give a postal prefix, or * for everywhere, and a price above 0.")
    if faults := [
        Remark(advice, n) for n, row in enumerate(rows, 1) if not (row.get("postal_prefix") and row.get("price"))
    ]:
        raise InputError(faults)
    return replaced_by(card, read_rate_table(Table.typed(_TYPED, _cells(rows))).card)


def replaced_by(card: RateCard, new: RateCard) -> RateCard:
    """A broker that is switched off stays off, and keeps its language, and what the new card omits of its contact."""
    for broker, given in new.contacts:
        old = card.contact_of(broker)
        card = card.with_contact(broker, Contact(given.email or old.email, given.phone or old.phone))
    return replace(card, rates=new.rates, switched_off=card.switched_off & set(new.brokers))


def adjusted_to_the_cent(card: RateCard, broker: str | None, dollars: float, percent: float) -> RateCard:
    rows = rate_rows(card.adjusted(broker, dollars, percent))
    return with_rates(card, [row | {"price": round(row["price"], 2)} for row in rows])


def rates_workbook(card: RateCard) -> bytes:
    rows = _cells(rate_rows(card))
    if not card.contacts:
        return workbook(_("Rates"), [list(_TYPED.columns), *rows], RATES)
    rows = [[*row, *astuple(card.contact_of(row[0]))] for row in rows]
    return workbook(_("Rates"), [list(RATES.columns), *rows], RATES)


def _cells(rows: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    return [[clean(row.get("broker", "")), clean(row["postal_prefix"]), price_text(row["price"])] for row in rows]
