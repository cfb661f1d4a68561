"""From a file to a rate card. A price that is left out is said to be."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from elv_core.errors import Remark
from elv_core.intake.cells import numbers, texts
from elv_core.intake.cells.postal_codes import postal_prefixes
from elv_core.intake.cells.yes_no import is_no
from elv_core.intake.columns.remarks import quoted, taxes_included
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import Table, guess_warnings, read_table
from elv_core.intake.columns.vocabulary import Column, Vocabulary
from elv_core.intake.files.source import Source
from elv_core.intake.rates.broker_columns import broker_columns, extras_among, far_cheaper, names_a_charge
from elv_core.intake.rates.layouts import LAST_PREFIX, with_prefixes_in_rows, with_ranges_joined
from elv_core.intake.word_matching import folded, key, meanings
from elv_core.language import _
from elv_core.limits import MAX_REPLAY_ROWS
from elv_core.model.brokers import Contact, Rate, RateCard
from elv_core.model.units import dollars

EVERYWHERE = "*"

_ELSEWHERE = re.compile(
    r"(?:all|any|others?|elsewhere|everywhere|else|default|rest|les|tous|toute?s?|autres?|partout|ailleurs|reste)+"
    r"(?:areas?|zones?|secteurs?|regions?|codes?)?"
)
_NO_SERVICE = meanings(
    {"": "no service, not served, not covered, pas de service, non desservi, ne dessert pas, non disponible, hors zone"}
)
_PLACE_NAME = r"(?!(?i:sauf|except|hors|not|non|pas)\b)[A-ZÉÎ][a-zé][^\d\s()]+(?: [A-ZÉÎ][^\d\s()]+)*"
_NAMED_AREA = re.compile(rf"{_PLACE_NAME} \((.+)\)|(.+?) (?:[-–] {_PLACE_NAME}|\({_PLACE_NAME}\))")
_EXTRA = re.compile(r"\b(?:supplements?|surcharges?|extra|en plus|add-?on|addition[an]\w+)\b")
_NOTES = re.compile("note|comment|remar")
_USUAL_DOLLARS = (20, 1_000)
_OF_BROKER = "broker courtier contact no address adresse"


def _prefixes(text: str) -> list[str]:
    if text == EVERYWHERE or _ELSEWHERE.fullmatch(key(text)):
        return [""]
    named = _NAMED_AREA.fullmatch(text)  # "Laval (H7)", "H7 - Laval"
    return postal_prefixes(named[1] or named[2] if named else text)


RATES = Vocabulary(
    {
        "broker": Column(
            _("Broker"),
            "carrier, transporteur, sous-traitant, remorqueur",
            "name, nom, company, compagnie, entreprise, fournisseur",
            texts.is_name,
            extras="name nom",
            french="Courtier",
        ),
        "postal_prefix": Column(
            _("Postal prefix"),
            "prefix, prefixes, postal code, postcode, zip, fsa, rta, cp, code postal, codes postaux, préfixe",
            "area, zone, secteur, region, code, territoire, de, from",
            _prefixes,
            extras="code postal début pickup ramassage",
            french="Préfixe postal",
        ),
        "price": Column(
            _("Price"),
            "rate, cost, fee, amount, tarif, coût, montant, frais",
            parse=numbers.price,
            extras="broker courtier towing remorquage base cad dollar avant before hors tax taxe tx ht par per "
            "auto car",
            french="Prix",
        ),
        "email": Column(_("Email"), "e-mail", extras=_OF_BROKER, french="Courriel", is_spare=True),
        "phone": Column(
            _("Phone"), "tel", "cell, mobile, cellulaire", extras=_OF_BROKER, french="Téléphone", is_spare=True
        ),
    },
    required=(("broker",), ("postal_prefix",), ("price",)),
    contrary="km kilomètre kilometre heure hour supplément surcharge extra tps tvq gst qst",
)
_IN_A_FILE = replace(
    RATES,
    columns={
        **RATES.columns,
        LAST_PREFIX: Column(
            _("To"), "", "à, to, jusqu'à, fin, end", postal_prefixes, "code postal prefix préfixe fsa rta"
        ),
    },
)
_BY_COLUMN = replace(RATES, required=(("postal_prefix",),))


@dataclass(frozen=True)
class RateFile:
    card: RateCard
    warnings: tuple[Remark, ...]


def read_rates(source: Source) -> RateCard:
    """The brokers' rate card in a CSV, TSV, xlsx, xls or ods file.

    Args:
        source: The file's path or its bytes. It has the columns broker, postal prefix and price, or a postal prefix
            and a column for each broker.

    Returns:
        The card, to give to `plan_day` as `rates`.

    Raises:
        InputError: The file cannot be read, or rows are wrong. Its `faults` lists them.
    """
    return read_rate_file(source).card


def read_rate_file(source: Source) -> RateFile:
    table = with_ranges_joined(read_table(source, _IN_A_FILE, MAX_REPLAY_ROWS))
    return read_rate_table(with_prefixes_in_rows(table, RATES.columns["postal_prefix"]))


def read_rate_table(table: Table) -> RateFile:
    if "broker" not in table.fields:  # then "Prix (Nord)" is a broker's column
        table = table.answered({name: "" for name in table.headings_of("price") if name in table.guessed})
    by_column = "broker" not in table.fields and "price" not in table.fields and "postal_prefix" in table.fields
    brokers = broker_columns(table) if by_column else {}
    fields = tuple(
        f"price of {heading}" if heading in brokers else held
        for heading, held in zip(table.headings, table.fields, strict=True)
    )
    reading = Reading(replace(table, fields=fields), _BY_COLUMN if by_column else RATES)
    card, extras = _CardSoFar(), extras_among(table.column("broker"))
    for record, row in zip(reading.records(), table.rows, strict=True):
        cells = ["" if held == "email" else cell for held, cell in zip(fields, row.cells, strict=True)]
        prefixes = _row_prefixes(record, cells, extras, by_column=by_column)
        if prefixes and (extra := next((cell for cell in cells if _hints_at_an_extra(cell)), None)):
            record.warn(None, _('says "{cell}", but is taken as the whole price of a tow.', cell=extra[:60]))
        for broker, field, price in _row_prices(record, brokers) if prefixes or record.faulty else ():
            card.add(record, field, broker, prefixes, price)
        card.add_contact(record)
    finished = card.finished()
    reading.raise_faults()
    unused = quoted(reading.table.unused)
    left_out = _("Columns left out, as they hold no broker’s price for a tow: {names}.", names=unused)
    said = [Remark(left_out)] if reading.table.unused else []
    said += map(taxes_included, filter(numbers.includes_taxes, (*brokers, *table.headings_of("price"))))
    said += far_cheaper(table, brokers)
    return RateFile(finished, (*table.remarks, *guess_warnings(table, RATES), *said, *reading.warnings))


def _row_prefixes(record: Record, cells: Sequence[str], extras: set[str], *, by_column: bool) -> list[str]:
    """Empty for a row that prices no tow."""
    # A note such as "péage" beside the price for an area does not make that price a toll.
    has_area = record.text("postal_prefix") not in ("", EVERYWHERE)
    notes = {at for at, name in enumerate(record.reading.table.headings) if has_area and _NOTES.match(folded(name))}
    charges = (cell for at, cell in enumerate(cells) if at not in notes and (cell in extras or names_a_charge(cell)))
    if charge := next(charges, None):
        record.warn(None, _('left out, as "{cell}" is a tax or an extra, not a tow.', cell=charge[:60]))
        return []
    if not by_column and not record.has("postal_prefix"):
        record.warn(None, _("left out, as it has no postal prefix. For a price that holds everywhere, write *."))
        return []
    return record.require("postal_prefix", _prefixes) or []


def _hints_at_an_extra(cell: str) -> bool:
    return bool(_EXTRA.search(folded(cell))) or names_a_charge(cell)


def _row_prices(record: Record, brokers: dict[str, str]) -> Iterator[tuple[str, str, float]]:
    """Each broker, the field of its price, and the price."""
    if not brokers and not record.text("broker"):
        record.fault("broker", _("the broker has no name. Fill it in, or delete the row."))
    elif not brokers and (price := record.require("price", _price)) is not None:
        yield record.text("broker"), "price", price
    for heading, broker in brokers.items():
        if (price := record.read(f"price of {heading}", _price)) is not None:
            yield broker, f"price of {heading}", price


def _price(text: str) -> float:
    """0 for any way of saying that the broker does not go there."""
    is_refusal = key(text) in _NO_SERVICE or folded(text) == "x" or is_no(text)
    return 0.0 if is_refusal else numbers.price_if_any(text) or 0.0


class _CardSoFar:
    def __init__(self) -> None:
        self._names: dict[str, str] = {}  # the first spelling of each
        self._prices: dict[tuple[str, str], tuple[float, int]] = {}  # with the row, by broker and prefix
        self._not_served: list[tuple[str, str, Record, str]] = []
        self._contacts: dict[str, dict[str, str]] = {}  # by folded name, then field

    def add(self, record: Record, field: str, name: str, prefixes: list[str], price: float) -> None:
        broker = self._names.setdefault(folded(name), texts.single_spaced(name))
        if price == 0:
            record.warn(
                field, _("{broker} is taken not to serve this area. No broker tows for nothing.", broker=broker)
            )
            self._not_served += [(broker, prefix, record, field) for prefix in prefixes]
            return
        if not _USUAL_DOLLARS[0] <= price <= _USUAL_DOLLARS[1]:
            record.warn(field, _("{price} is an unusual price for a tow. Check it.", price=dollars(price)))
        for prefix in prefixes:
            first, row = self._prices.setdefault((broker, prefix), (price, record.number))
            if first != price:
                clash = {"row": row, "broker": broker, "price": dollars(first), "prefix": prefix or EVERYWHERE}
                record.fault(
                    field, _("row {row} already gives {broker} {price} for {prefix}. Keep one price.", **clash)
                )
                return

    def add_contact(self, record: Record) -> None:
        """It may stand on any of the broker's rows."""
        known = self._contacts.setdefault(folded(record.text("broker")), {})
        for field, is_sound in (("email", texts.is_email), ("phone", texts.is_phone)):
            if not (cell := record.value(field)):
                continue
            if not (record.text("broker") and is_sound(cell)):
                record.warn(field, _('"{cell}" is left out, as no order can be sent to it.', cell=cell[:60]))
            elif key(known.setdefault(field, cell)) != key(cell):
                record.warn(field, _("an earlier row gives this broker {kept}, which is kept.", kept=known[field]))

    def finished(self) -> RateCard:
        for broker, prefix, record, field in self._not_served:
            if any((broker, prefix[:length]) in self._prices for length in range(len(prefix) + 1)):
                gap = _(
                    "{broker} has no price here, yet a wider prefix gives it one. List the areas that it serves.",
                    broker=broker,
                )
                record.fault(field, gap)
        rates = tuple(Rate(*where, price) for where, (price, __) in self._prices.items())
        contacts = ((name, Contact(**given)) for at, name in self._names.items() if (given := self._contacts.get(at)))
        return RateCard(rates, contacts=tuple(contacts))
