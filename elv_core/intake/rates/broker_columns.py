"""Which columns of a rate card are brokers, and not their taxes, totals or extras."""

import re
from collections.abc import Iterable, Mapping
from statistics import median

from elv_core.errors import InputError, Remark
from elv_core.intake.cells import numbers
from elv_core.intake.columns.header import as_typed, is_made_up
from elv_core.intake.columns.table import Table
from elv_core.intake.word_matching import words
from elv_core.language import _

_Prices = Mapping[int, float]  # by row

# No broker has one of these in its name.
_TAXES_AND_SURCHARGES = frozenset(
    words("tps tvq tvh gst qst hst pst tax taxe taxes tx ttc subtotal surcharge surcharges supplément suppléments")
)
# Nor one of these, unless it is worded as a firm's.
_CHARGES = _TAXES_AND_SURCHARGES | frozenset(
    words(
        "fuel carburant treuil treuillage attente waiting rabais escompte discount km distance délai péage toll "
        "annulation cancellation entreposage storage kilométrage mileage eta dolly"
    )
)
_FIRM = re.compile(r"(?:Les )?(?:Remorquage|Transport)s? [A-ZÉ].*|[A-ZÉ]\w+(?: [A-ZÉ]\w+)* (?:Towing|Transport|Plus)")
# A broker may have one of these in its name, but not only these.
_COMMON = frozenset(
    words(
        "total totaux sous sub grand somme sum min minimum max maximum average avg moyenne médiane median best "
        "cheapest lowest meilleur moins plus bas cher écart différence difference extra extras winch frais fee fees "
        "prix price tarif rate cost coût montant amount base net zone area region sector secteur city town ville note "
        "notes comment comments commentaire commentaires remarques description id no row ligne date year année "
        "minutes temps time heures hours petit moyen small medium large 4x4 non remorquable soir nuit weekend par per "
        "auto car nombre nb autos cars volume phone téléphone tel ancien old plateforme flatbed "
        "notre nos our interne internal voyage voyages "
        "trips véhicule véhicules vehicle 2e 2nd deuxième second additionnel additional après after "
        "client customer route budget hour heure"
    )
)
_TRADE = frozenset({"remorquage", "remorquages", "towing", "transport", "transports"})
_BEFORE_TAXES = re.compile(r"\s*[(,]?\s*(?:\+|avant|before|hors|plus)\s*(?:tax(?:es?)?|tx)\s*\)?$|\s*\(?\$\)?$", re.I)
_WITH_TAXES = re.compile(r"\s*[(,]?\s*\b(?:ttc|(?:tax(?:es?)?|tx) inc\w*|(?:incl\w*\.?|avec|with) tax\w*)\.?\)?$", re.I)
_TAX_FACTORS = (1.05, 1.09975, 1.13, 1.14975)
_TOO_CHEAP = 0.35  # of another column's prices
_ODDLY_CHEAP = 0.6  # of every other column's


def broker_columns(table: Table) -> dict[str, str]:
    """Each broker by its column's heading."""
    figures = {
        heading: prices
        for index, (heading, field) in enumerate(zip(table.headings, table.fields, strict=True))
        if not field and (prices := _prices(table, index))
    }
    names = {heading: _BEFORE_TAXES.sub("", heading) for heading in figures}
    for heading in figures:  # a broker may give its prices only with taxes
        name = _WITH_TAXES.sub("", heading)
        if name != heading and not is_no_broker(name or "ttc", []) and name not in names.values():
            names[heading] = name
    named = {
        heading: prices
        for heading, prices in figures.items()
        if not is_no_broker(as_typed(names[heading]), [name for name in names.values() if name != names[heading]])
    }
    brokers = {heading: names[heading] for heading in named if not _follows_from_others(heading, named)}
    if nameless := [heading for heading in brokers if is_made_up(heading)]:
        raise InputError(
            _("{column} holds prices. Head it with a broker's name that no other column has.", column=nameless[0])
        )
    if not brokers:
        raise InputError(_("The rate card needs the columns broker and price, or a column of prices for each broker."))
    return brokers


def far_cheaper(table: Table, brokers: Mapping[str, str]) -> list[Remark]:
    """No list of words knows every extra, and one that passes for a broker would win every car."""
    columns = {heading: _prices(table, table.headings.index(heading)) for heading in brokers}
    said = []
    for heading, own in columns.items():
        rivals = [prices for name, prices in columns.items() if name != heading]
        ratios = [price / other[row] for other in rivals for row, price in own.items() if price and other.get(row)]
        if ratios and max(ratios) < _ODDLY_CHEAP:
            message = _('"{name}" is taken as a broker, but is far cheaper than the others. Check it.', name=heading)
            said.append(Remark(message))
    return said


def is_no_broker(name: str, brokers: list[str]) -> bool:
    """As "TPS", "Prix moyen", and "Total Nord" beside a broker named Nord."""
    said = {word for word in words(name.replace(".", "")) if not word.isdecimal()} - {"les"}
    is_firm = _FIRM.fullmatch(name) is not None  # "Discount Towing" is one, and "Towing distance" is not
    if not said or said & (_TAXES_AND_SURCHARGES if is_firm else _CHARGES) or "%" in name:
        return bool(name)
    common = said & (_COMMON | _CHARGES)
    own = said - common - _TRADE
    plain_names = (other for other in map(set, map(words, brokers)) if common.isdisjoint(other))
    return (said == common and not is_firm) or bool(common and own and any(own <= other for other in plain_names))


def extras_among(names: Iterable[str]) -> set[str]:
    """As "Nord - treuil" is, beside a broker named Nord."""
    split = {name: words(name) for name in set(names)}
    known = set(split.values())
    return {
        name
        for name, said in split.items()
        if any(said[:cut] in known and names_a_charge(" ".join(said[cut:])) for cut in range(1, len(said[:9])))
    }


def names_a_charge(text: str) -> bool:
    """As "Supplément treuil" and "Winch fee" do, but not "Treuil inclus" or "Taxes en sus"."""
    said = {word for word in words(text) if not word.isdecimal()}
    is_term = len(said) > 1 and not said.isdisjoint({"tax", "taxe", "taxes", "tx"})  # "plus taxes", beside a price
    return bool(said & {*_CHARGES, "winch"}) and said <= _CHARGES | _COMMON and not is_term and "+" not in text


def _prices(table: Table, index: int) -> _Prices:
    """Empty for a column of words. One that holds only unreadable figures is kept, to be refused."""
    prices = {}
    for row in table.rows:
        if re.match(r"\W*\d[\d\s.,]*(?:\W|CA|$)", cell := row.cells[index]):
            try:
                prices[row.number] = numbers.price(cell)
            except ValueError:
                prices |= {row.number: 0.0} if not re.search(r"[a-z]{3}", cell) else {}
    return prices


def _follows_from_others(heading: str, columns: Mapping[str, _Prices]) -> bool:
    """Whatever its heading: another's prices with tax, or far too little for a tow."""
    own = columns[heading]
    for other in (prices for name, prices in columns.items() if name != heading):
        pairs = [(price, other[row]) for row, price in own.items() if price and other.get(row)]
        if not pairs:
            continue
        if median(price / base for price, base in pairs) < _TOO_CHEAP and max(own.values()) <= 35:
            return True
        has_cents = any(price % 1 for price, __ in pairs)
        if has_cents and any(
            all(abs(price - base * factor) < 0.02 for price, base in pairs) for factor in _TAX_FACTORS
        ):
            return True
    return False
