import pytest

from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.rates import read_rate_file, read_rates
from elv_core.intake.rates.editing import rates_workbook, replaced_by
from elv_core.language import speaking
from elv_core.model.brokers import Rate, RateCard
from tests.intake.saving import as_csv, as_xlsx, cases, said

RATES = {Rate("Côté", "H7", 60), Rate("Côté", "J7", 60), Rate("NA", "H7E4P2", 55.5), Rate("NA", "", 90)}
BY_COLUMN = [
    ["Tarifs 2025"],
    ["Zone", "Code postal", "Ville", "Côté", "NA", "Moins cher"],
    [1, "H7 J7", "Laval", 60, "n/a", 60],
    [2, "h7e 4p2", "Laval", "", "55,50 $", 55.5],
    [3, "Autres", "", "-", 90, 90],
]


@pytest.mark.parametrize(
    "content",
    [
        "broker,postal_prefix,price\nCôté,H7,60\nCôté,J7,60\nNA,H7E 4P2,55.5\nNA,*,90".encode(),
        "Prix;Courtier;RTA\n60 $;Côté;h7*, j7*\n55,50;NA;H7E-4P2\n90;NA;*\n90;NA;*".encode("cp1252"),
        as_csv(BY_COLUMN, ";"),
        as_xlsx(BY_COLUMN),
    ],
    ids=["clean", "french", "by column", "workbook"],
)
def test_each_layout_gives_the_same_card(content):
    assert set(read_rates(content).rates) == RATES


def test_all_faults_are_named_by_row_and_column():
    with pytest.raises(InputError) as refusal:
        read_rates(b"broker,prefix,price\nA,H7,60\nA,H7,65\n,H8,60\nB,Laval,60\nB,H9,\nB,H7E-H7A,-1")
    places = [(fault.row, fault.column) for fault in refusal.value.faults]
    assert places == [(3, "price"), (4, "broker"), (5, "prefix"), (6, "price"), (7, "prefix"), (7, "price")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("prefix,price\nH7,60", 'headed "broker"'),
        ("prefix,A,A\nH7,60,70", "no other column has"),
        ("prefix,A\nH7,60\nH8,call", 'Row 3, column "A"'),
        ("prefix,A,B\nH7,60,70\n,65,75\nH8,1,2", 'Row 3, column "prefix"'),
    ],
)
def test_an_unclear_card_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_rates(text.encode())


def test_the_example_says_that_it_is_invented_and_survives_export():
    card = read_rates(DATA_FOLDER / "example-rates.csv")
    assert [broker.split()[0] for broker in card.brokers] == ["Invented"] * 3
    assert read_rates(rates_workbook(card)) == card


def rates(text):
    found = read_rate_file(as_csv([line.split("|") for line in text.split("\n")]))
    return {(rate.broker, rate.postal_prefix): rate.price for rate in found.card.rates}, said(found)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("GST 5%", "3|4"),
        ("T.V.Q.", "5,99|7,98"),
        ("Total Nord", "70|90"),
        ("Nord (taxes incl.)", "68,99|91,98"),
        ("À payer", "68,99|91,98"),
        ("Fuel surcharge", "40|40"),
        ("Frais de dossier", "10|10"),
        ("Prix moyen", "62|85"),
        ("Notre coût", "42|55"),
        ("Nb de voyages", "22|31"),
        ("2e véhicule", "40|40"),
        ("Towing distance", "25|31"),
        ("Remorquage Nord Km", "40|45"),
        ("Délai (min)", "45|60"),
    ],
)
def test_a_tax_a_total_or_an_extra_is_no_broker(heading, cells):
    first, second = cells.split("|")
    card, warnings = rates(f"RTA|Nord (avant taxes)|{heading}\nH7|60|{first}\nH1|80 $ + tx|{second}")
    assert card == {("Nord", "H7"): 60, ("Nord", "H1"): 80}
    assert heading in warnings


def test_a_broker_may_have_a_common_word_in_its_name():
    assert len(rates("FSA|Total Towing|Remorquage Max|Remorquage Nord|Nord\nH7|60|45|70|63")[0]) == 4


@pytest.mark.parametrize("name", ["KM Transport", "Discount Towing", "Remorquage Longue Distance", "Auto Plus"])
def test_a_heading_that_is_worded_as_a_firm_is_a_broker(name):
    assert rates(f"FSA|Nord|{name}\nH7|60|55")[0][name, "H7"] == 55


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Courtier|H1|H2\nNord|60|60", ""),
        ("Courtier|RTA de|RTA à|Prix\nNord|H1|H2|60", ""),
        ("Courtier|RTA (3 caractères)|Tarif (2025)\nNord|H1-H2|60", "is taken as"),
        ("Courtier|RTA|Prix (taxes incluses)\nNord|H1-H2|60", "include taxes"),
        ("RTA|Nord (taxes incluses)\nH1-H2|60", "include taxes"),
        ("RTA|Nord|Sud\nH1|60|sur demande\nH2|60|ne dessert pas\nH3|-|0", "not to serve"),
        ("Courtier|RTA|Prix|Notes\nNord|H1-H2|60|péage", "whole price"),
        ("RTA|Nord|TPS\nH1-H2|60|3\nMoyenne|60|3", "as a total"),
    ],
)
def test_other_ways_to_lay_out_a_card(text, warning):
    card, warnings = rates(text)
    assert card == {("Nord", "H1"): 60, ("Nord", "H2"): 60}
    assert warning in warnings


def test_a_column_far_cheaper_than_every_other_is_pointed_out():
    assert '"Hook-up" is taken as a broker' in rates("RTA|Nord|Sud|Hook-up\nH1|60|70|30")[1]


def test_a_last_broker_named_total_is_no_total():
    assert ("Total", "H7") in rates("broker|prefix|price\nNord|H1|60\nTotal|H7|50")[0]


@pytest.mark.parametrize(
    ("text", "prefixes"),
    cases(
        {
            "H1 H2 H3": "H1-H3|H1 – H3|h1 à h3|H1 to H3|H1-3|H1..H3|H1*-H3*|H1, H2 et H3|"
            "de H1 jusqu'à H3|Est (H1-H3)|H1-H3 - Montréal",
            "H7A H7B H7C H7E": "H7A-H7E|H7A-E|H7A à H7C; H7E",
            "H1Y H1Z H2A": "H1Y-H2A",
        }
    ),
)
def test_ranges(text, prefixes):
    assert " ".join(prefix for _, prefix in rates(f"broker|prefix|price\nA|{text}|60")[0]) == prefixes


@pytest.mark.parametrize(
    "row",
    [
        "Nord|H1|0",
        "Nord|H1|0,00 $",
        "Nord||25",
        "Nord|Supplément treuil|25",
        "TPS|*|3",
        "Nord|*|25|Winch fee",
        "Nord|-|25",
        "Nord - treuil|*|25",
        "Nord|*|35|Waiting time per hour",
    ],
)
def test_a_row_that_prices_no_tow_is_left_out_and_said(row):
    card, warnings = rates(f"broker|prefix|price|notes\nNord|H7|60|Treuil inclus\n{row}")
    assert card == {("Nord", "H7"): 60}
    assert "Row 3" in warnings


@pytest.mark.parametrize(
    "rows", ["A|H4-H1|60", "A|H1-J4|60", "A|H1-H4A|60", "A|H1-H2-H3|60", "A|H7 (Sauf Chomedey)|60", "A|*|60\nA|H1|0"]
)
def test_what_a_card_cannot_hold_is_refused(rows):
    with pytest.raises(InputError, match="Row"):
        rates(f"broker|prefix|price\n{rows}")


def test_spaces_case_and_accents_make_no_second_broker():
    card = rates("broker|prefix|price\nRemorquage\xa0Côté|H7|60\nremorquage  cote|H1|70")[0]
    assert {broker for broker, _ in card} == {"Remorquage Côté"}


def test_a_french_export_reads_back_and_a_new_card_keeps_each_brokers_choices():
    card = RateCard(tuple(RATES), frozenset({"NA"})).with_language("Côté", "fr")
    with speaking("fr"):
        found = read_rate_file(rates_workbook(card))
    assert (replaced_by(card, found.card), found.warnings) == (card, ())
    assert [card.language_of(name) for name in ("Côté", "NA")] == ["fr", None]
