import pytest

from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.rates import read_rates
from elv_core.intake.rates.editing import rates_workbook
from elv_core.model.brokers import Rate
from tests.intake.saving import as_csv, as_xlsx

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
