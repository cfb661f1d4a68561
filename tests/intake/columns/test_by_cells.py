"""Columns under headings that no vocabulary lists. The lists are synthetic, and have a bar between cells."""

import datetime

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table, read_cars, read_list
from elv_core.model.settings import Settings
from tests.intake.saving import as_csv, said

HERE, YARD = "12 rue des Pins, Laval H7P 5H5", "1 rue du Parc, Laval H7E 4P2"
VIN = "2HGFA16529H000001"


def content(text):
    return as_csv([line.split("|") for line in text.split("\n")])


def read(text, **options):
    return read_list(content(text), **options)


def with_columns(headings, cells):
    return read(f"Client|CP|{headings}\nRoy|H7P 5H5|{cells}")


def test_cells_alone_are_enough_and_what_was_taken_is_said():
    car_list = read(f"A|B|C|D|E|F|G|H\n{VIN}|{HERE}|Garage Roy|450 555-0101|2009 Civic grise|8h-12h|AWD|r@example.com")
    (car,) = car_list.cars
    assert (car.dealer, car.address, car.vin, car.phone) == ("Garage Roy", HERE, VIN, "450 555-0101")
    assert (car.vehicle, car.closes, car.four_wheel_drive, car.email) == (
        "2009 Civic grise",
        720,
        True,
        "r@example.com",
    )
    assert 'The column "B" is taken as "Address"' in said(car_list)


@pytest.mark.parametrize(
    ("headings", "cells", "dealer"),
    [
        ("Quel est votre nom?", "julie bergeron", "julie bergeron"),
        ("Adjuster name|Insurer|Owner", "Ann Lee|Nord Auto Insurance|Luc Roy", "Luc Roy"),
        ("Form name|Name (First)|Name (Last)", "Sell my car|Luc|Roy", "Luc Roy"),
        ("Nom|Prénom", "Roy|Luc", "Luc Roy"),
        ("First Name|Last Name|Company", "Luc|Roy|", "Luc Roy"),
        ("First Name|Last Name|Company", "Luc|Roy|Pneus Roy", "Pneus Roy"),
        ("Name|Company", "Luc Roy|Pneus Roy", "Pneus Roy"),
        ("Contact name|Yard name", "Luc Roy|QC - LAVAL", "QC - LAVAL"),
        ("CUSTNAME", "ROY, LUC", "ROY, LUC"),
        ("Assuré", "Luc Roy", "Luc Roy"),
        ("Personne", "Luc Roy", "Luc Roy"),
        ("Driver", "Luc Roy", "12 rue des Pins"),
        ("Customer", "", "12 rue des Pins"),
    ],
)
def test_the_dealer_is_chosen_among_names(headings, cells, dealer):
    assert read(f"{headings}|Adresse\n{cells}|{HERE}").cars[0].dealer == dealer


@pytest.mark.parametrize(
    "headings",
    [
        "From|To",
        "Tow Source|Tow Destination",
        "Origin|Dest",
        "Where is the car?|Address",
        "PU Addr|Drop Addr",
        "De|Vers",
    ],
)
def test_the_heading_chooses_between_addresses(headings):
    assert read(f"Client|{headings}\nRoy|{HERE}|{YARD}").cars[0].address == HERE


def test_two_addresses_that_nothing_tells_apart_are_refused_until_one_is_chosen():
    two = content(f"Client|Alpha|Beta\nRoy|{YARD}|{HERE}")
    with pytest.raises(InputError):
        read_list(two)
    assert read_cars(list_table(two, columns=["address=beta"])).cars[0].address == HERE


@pytest.mark.parametrize(
    ("choice", "message"),
    [("deeler=Client", "Did you mean dealer"), ("dealer=Site", 'no column "Site"'), ("dealer", "not FIELD=HEADING")],
)
def test_a_choice_that_does_not_fit_is_refused(choice, message):
    with pytest.raises(InputError, match=message):
        list_table(content("Client|CP\nRoy|H7P 5H5"), columns=[choice])


@pytest.mark.parametrize(
    ("headings", "cells", "address"),
    [
        ("No civique|Rue|App.|Ville", "67|rue des Cèdres|2|Laval", "67 rue des Cèdres, #2, Laval"),
        ("Street Number|Street Name|City", "67A|Cedar|Laval", "67A Cedar, Laval"),
        ("STNO|STNAME", "67|rue des Cèdres", "67 rue des Cèdres"),
        ("Numéro|Rue", "67|12e Avenue", "67 12e Avenue"),
        ("Address|Where is the car parked?", "12 Cedar|On the street", "12 Cedar"),
        ("No|Rue", "67|des Cèdres", "67 des Cèdres"),
        ("Rue|Numéro", "rue des Cèdres|67", "67 rue des Cèdres"),
        ("Adresse|Rue", "67|rue des Cèdres", "67 rue des Cèdres"),
        ("No|Adresse", "67|12 rue des Pins", "12 rue des Pins"),
        ("ADDR1|ADDR2|MUN", "12 RUE DES PINS|LOCAL 4|LAVAL", "12 RUE DES PINS, LOCAL 4, LAVAL"),
        ("Address|Pickup address (if different)", f"12 rue des Pins|{YARD}", YARD),
        ("Address|Pickup address (if different)", "12 rue des Pins|same", "12 rue des Pins"),
    ],
)
def test_the_whole_address_reaches_the_driver(headings, cells, address):
    assert with_columns(headings, cells).cars[0].address == address


@pytest.mark.parametrize(
    ("headings", "cells", "meant"),
    [
        ("Does it have all four wheels?", "No, one is missing", {"towable": False}),
        ("Le véhicule a-t-il ses 4 roues?", "Oui, les quatre", {"towable": True}),
        ("Nombre de roues", "4", {"towable": True}),
        ("Wheels on|Flatbed required", "Y|Y", {"towable": False}),
        ("Has wheels|Rolls freely", "yes|no", {"towable": False}),
        ("Wheels missing?", "yes", {"towable": False}),
        ("Alloy wheels|Keys|Runs", "no|yes|no", {"towable": True, "four_wheel_drive": False}),
        ("Condition", "Does not start, dead battery", {"towable": True}),
        ("État", "En attente", {"towable": True}),
        ("Notes", "Sonner, pas de roues", {"towable": False}),
        ("Is it AWD or 4x4?", "Yes", {"four_wheel_drive": True}),
        ("Drv", "4x4 w/Rear Wheel Drv", {"four_wheel_drive": True}),
        ("PURCH_PRICE|TOW_FEE", "350|70", {"broker_price": 70}),
        ("Frais de transport", "85,00 $", {"broker_price": 85}),
        ("Tow #|Tow km", "412|35", {"broker_price": None}),
        ("Véhicule|Prix", "2009 Civic|350", {"broker_price": None}),
        ("Car type|Vehicle", "Sedan|2009 Yaris hatchback", {"size": "small"}),
        ("Best time to call", "Morning", {"closes": 1200}),
        ("Quand pouvons-nous passer?", "Après-midi", {"opens": 720}),
        ("H1|H2", "9:00|11:00", {"opens": 540, "closes": 660}),
        ("Created at|Close Date", "2027-03-01 09:00|2027-03-02 14:22", {"closes": 1200, "last_date": None}),
        ("Ouverture AM|Fermeture AM|Ouverture PM|Fermeture PM", "8:00|12:00|13:00|17:00", {"closed": ((720, 780),)}),
        ("Plage 1|Plage 2|Plage 3", "8h-9h|13h-17h|10h-12h", {"closes": 1020, "closed": ((540, 600), (720, 780))}),
        ("From|To|From|To", "8:00|12:00|13:00|17:00", {"closes": 1020}),
        ("Lunch start|Lunch end", "12:00|13:00", {"opens": 480, "closed": ((720, 780),)}),
        ("Fermé de|Fermé jusqu'à", "12:00|13:00", {"closes": 1200, "closed": ((720, 780),)}),
        ("Pickup After|Pickup Before", "0900|1200", {"opens": 540, "closes": 720}),
        ("Total Due", "1200", {"closes": 1200}),
        ("Time", "Late afternoon (3–6 p.m.)", {"opens": 900, "closes": 1080}),
        ("Roues", "Manquantes", {"towable": False}),
        ("pickupAddress|pickupCity", "12 Cedar St|Laval", {"postal_code": "H7P 5H5", "address": "12 Cedar St, Laval"}),
        ("Street|Unit", "12 Cedar St|2014 Jeep Wrangler", {"address": "12 Cedar St", "vehicle": "2014 Jeep Wrangler"}),
        ("Street|Unit #", "12 Cedar St|3", {"address": "12 Cedar St, #3", "reference": ""}),
        ("Contact", "450-555-0101", {"phone": "450-555-0101"}),
        (
            "Start Time|End Time|Date Scheduled",
            "2027-03-15 08:00|2027-03-15 12:00|2027-03-10",
            {"date": datetime.date(2027, 3, 15), "last_date": None},
        ),
        ("Ne peut être remorqué", "oui", {"towable": False}),
        ("Doesn't roll|Rollover|Wheels stuck", "no|no|no", {"towable": True}),
        ("Heures", "PM, AM", {"opens": 480, "closes": 960}),
        ("Priority", "High", {"urgent": True}),
        ("Priority", "1", {"urgent": False}),
        ("Notes", "URGENT: bloque la porte", {"urgent": True}),
    ],
)
def test_what_a_column_means(headings, cells, meant):
    (car,) = with_columns(headings, cells).cars
    assert {field: getattr(car, field) for field in meant} == meant


def test_unused_columns_are_all_named_and_get_no_hint_without_cause():
    warnings = said(with_columns("Keys|Purchase price|PO_NO|Province", "yes|$350|55120|QC"))
    assert 'unused: "Keys", "Purchase price", "PO_NO", "Province"' in warnings
    assert "likely" not in warnings


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Date|Collect by", "2027-03-15|2027-03-18"),
        ("Disponible le|Date limite de ramassage", "15/03/2027|18/03/2027"),
        ("Start Date|End Date", "2027-03-15 08:00|2027-03-18 16:00"),
        ("Start Date|End Date", "2027-03-15 08:00|2027-03-19 00:00"),
        ("Start Date|End Date|Start time|End time", "2027-03-15|2027-03-18|8:00|16:00"),
        ("Pickup window", "2027-03-15 to 2027-03-18"),
        ("Pickup date|Due", "2027-03-15T00:00:00Z|2027-03-18T00:00:00Z"),
    ],
)
def test_a_car_may_have_several_days(headings, cells):
    (car,) = with_columns(headings, cells).cars
    assert (car.date, car.last_date, car.opens) == (datetime.date(2027, 3, 15), datetime.date(2027, 3, 18), 480)


def test_a_last_date_before_the_date_is_a_fault():
    with pytest.raises(InputError, match=r'Row 2, column "Collect by".*is before the date'):
        with_columns("Date|Collect by", "2027-03-15|2027-03-14")


def test_a_car_never_waits_for_a_day_that_its_hours_do_not_cover():
    (car,) = with_columns("Date|Collect by|Heures", "2027-03-15|2027-03-22|Lun-Ven 8h-17h, Sam 9h-12h").cars
    assert car.closed_weekdays == (5, 6)


@pytest.mark.parametrize(("zone", "opens"), [(None, 9 * 60), ("America/Halifax", 10 * 60)])
def test_utc_becomes_the_offices_time(zone, opens):
    text = "Client|CP|Start|End\nRoy|H7P 5H5|2027-07-05T13:00:00Z|2027-07-05T17:00:00.000+00:00"
    assert read(text, settings=Settings(time_zone=zone)).cars[0].opens == opens


@pytest.mark.parametrize(
    ("text", "dealers"),
    [
        (f"Arrêt|Nom|Adresse\nRamassage|Roy|{HERE}\nLivraison|Cour|{YARD}", ["Roy"]),
        (f"Type|Name|Address\nP|Roy|{HERE}\nD|Yard|{YARD}", ["Roy"]),
        (f"Type|Name|Address\nDelivery|Roy|{HERE}\nDelivery|Lee|{YARD}", ["Roy", "Lee"]),
        (f"Nom|Adresse|Auto\nSecteur A\nRoy|{HERE}|Civic\nTerrebonne\nLee|{YARD}|Yaris", ["Roy", "Lee"]),
        (f"Nom|Adresse|Auto\nRoy|{HERE}|Civic\n||2010 Kia Rio LX bleue\nRoy||Yaris", ["Roy"] * 3),
        (f"Nom|Adresse|Auto\nRoy|{HERE}|\n||Civic\n||Yaris", ["Roy"] * 2),
        ("Nom|Adresse\nRoy|https://maps.example.com/?q=45.6712,-73.8834", ["Roy"]),
        ("Nom|Y|X\nRoy|45.6712|-73.8834", ["Roy"]),
    ],
)
def test_which_rows_are_cars(text, dealers):
    assert [car.dealer for car in read(text).cars] == dealers


def test_another_dealer_never_takes_the_place_above():
    with pytest.raises(InputError, match="no place"):
        read(f"Nom|Adresse|Auto\nRoy|{HERE}|Civic\nLee||Yaris")


def test_one_stock_number_is_pointed_out_on_two_cars_and_refused_on_two_accounts_of_one():
    top = "Stock|Client|CP|Véhicule|Heures\nA-1|Roy|H7P 5H5|2009 Civic|8-12\n"
    assert "A-1 is also on row 2" in said(read(f"{top}A-1|Roy|H7P 5H5|2010 Yaris|8-12"))
    with pytest.raises(InputError, match="with other details"):
        read(f"{top}A-1|Roy|H7P 5H5|2009 Civic|13-17")


def test_a_name_made_from_the_address_is_not_stated():
    assert "dealer" not in read(f"Adresse\n{HERE}").stated[0]
