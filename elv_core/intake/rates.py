"""Broker rate cards: a row a price, or a column a broker."""

import re
from dataclasses import dataclass, replace

from elv_core.errors import InputError, Remark
from elv_core.intake.cells import numbers
from elv_core.intake.cells.postal_codes import postal_prefix
from elv_core.intake.columns.header import is_made_up
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import Table, read_table
from elv_core.intake.files.source import Source
from elv_core.intake.word_matching import Column, Vocabulary, key, meanings
from elv_core.limits import MAX_REPLAY_ROWS
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.units import dollars

EVERYWHERE = "*"

RATES = Vocabulary(
    {
        "broker": Column(
            "Broker",
            "brokers, broker name, courtier, courtiers, nom courtier, carrier, transporteur, sous-traitant, remorqueur",
            "name, nom, company, compagnie, entreprise",
        ),
        "postal_prefix": Column(
            "Postal prefix",
            "prefix, prefixes, postal code, postal codes, postal code prefix, postcode, zip, zip code, fsa, rta, cp, "
            "code postal, codes postaux, préfixe, préfixe postal, préfixe code postal, début code postal",
            "area, zone, secteur, region, code",
        ),
        "price": Column(
            "Price", "rate, cost, fee, amount, broker price, prix, tarif, coût, montant, frais, prix courtier"
        ),
    },
    required=(("broker",), ("postal_prefix",), ("price",)),
)
_BY_COLUMN = replace(RATES, required=(("postal_prefix",),))
_ELSEWHERE = meanings(
    {"": "all, any, other, others, elsewhere, everywhere, default, tous, tout, autre, autres, partout"}
)
_NOT_BROKERS = meanings(
    {
        "": "zone, area, region, sector, secteur, city, town, ville, note, notes, comment, comments, commentaire, "
        "commentaires, description, km, distance, distance km, id, no, row, ligne, date, total, min, minimum, max, "
        "maximum, average, moyenne, best, best price, cheapest, lowest, meilleur prix, moins cher"
    }
)


@dataclass(frozen=True)
class RateFile:
    card: RateCard
    warnings: tuple[Remark, ...]


def read_rates(source: Source) -> RateCard:
    """The rate card in a file of any format that a list may have."""
    return read_rate_file(source).card


def read_rate_file(source: Source) -> RateFile:
    table = read_table(source, RATES, MAX_REPLAY_ROWS)
    return RateFile(rate_card(table), table.remarks)


def rate_card(table: Table) -> RateCard:
    by_column = "broker" not in table.fields and "price" not in table.fields and "postal_prefix" in table.fields
    brokers = _broker_columns(table) if by_column else {}
    if by_column:
        table = replace(
            table, fields=tuple(brokers.get(*pair) for pair in zip(table.headings, table.fields, strict=True))
        )
    reading = Reading(table, _BY_COLUMN if by_column else RATES)
    first_seen: dict[tuple[str, str], tuple[Rate, int]] = {}
    for record in reading.records():
        # Among columns of brokers, prices beside no prefix are more likely a slip or a sum than meant for everywhere.
        read = record.require if by_column or record.text("postal_prefix") else record.read
        prefixes = read("postal_prefix", _prefixes) or [""]
        if by_column:
            prices = [(broker, field, record.read(field, numbers.price)) for broker, field in brokers.items()]
        else:
            prices = [(_broker(record), "price", record.require("price", numbers.price))]
        for broker, field, price in prices:
            for prefix in prefixes if price is not None and not record.faulty else ():
                _add(first_seen, Rate(broker, prefix, price or 0.0), record, field)
    reading.raise_faults()
    return RateCard(tuple(rate for rate, _ in first_seen.values()))


def _broker_columns(table: Table) -> dict[str, str]:
    """A field for each column that holds prices, by its heading."""
    brokers = {
        heading: f"price of {heading}"
        for index, (heading, field) in enumerate(zip(table.headings, table.fields, strict=True))
        if not field and key(heading) not in _NOT_BROKERS and any(_is_price(row.cells[index]) for row in table.rows)
    }
    if nameless := [heading for heading in brokers if is_made_up(heading)]:
        raise InputError(f"{nameless[0]} holds prices. Head it with a broker's name that no other column has.")
    if not brokers:
        raise InputError("The rate card needs the columns broker and price, or a column of prices for each broker.")
    return brokers


def _is_price(text: str) -> bool:
    return re.fullmatch(r"\W*\d[\d\s.,]*\W*(?:CAD?)?", text) is not None


def _broker(record: Record) -> str:
    if not record.text("broker"):
        record.fault("broker", "the broker has no name. Fill it in, or delete the row.")
    return record.text("broker")


def _prefixes(text: str) -> list[str]:
    """One cell may hold several: H7A, H7B."""
    if text == EVERYWHERE or key(text) in _ELSEWHERE:
        return [""]
    return [postal_prefix(part) for part in re.split(r"\s*[,;/]\s*|\s+(?=[A-Za-z]\d)", text.strip(",; "))]


def _add(first_seen: dict[tuple[str, str], tuple[Rate, int]], rate: Rate, record: Record, field: str) -> None:
    first, row = first_seen.setdefault((rate.broker, rate.postal_prefix), (rate, record.number))
    if first.price != rate.price:
        area = rate.postal_prefix or "everywhere"
        record.fault(field, f"row {row} already gives {rate.broker} {dollars(first.price)} for {area}. Keep one price.")
