"""The columns of a list of cars, and the headings that they go by in English and French."""

from dataclasses import replace

from elv_core.intake.cells import car_traits, numbers, times
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.word_matching import Column, Vocabulary

_LENGTHS = ",".join(
    f"{word} {unit}"
    for word in ("length", "car length", "vehicle length", "longueur", "longueur véhicule")
    for unit in ("", "m", "metres", "meters", "cm", "mm", "ft", "feet", "pi", "pieds", "inches", "po", "pouces")
)

COLUMNS = {
    "dealer": Column(
        "Dealer",
        "dealers, dealer name, dealership, seller, seller name, vendor, concessionnaire, nom concessionnaire, "
        "concession, marchand, commerçant, garage, nom garage",
        "name, nom, client, nom client, customer, customer name, vendeur, nom vendeur, supplier, fournisseur, "
        "company, compagnie, entreprise, commerce, dealer id, dealer no",
    ),
    "postal_code": Column(
        "Postal code",
        "postcode, postal, zip, zip code, towing zip, code postal, code postale, cp, pickup zip",
        parse=postal_code,
    ),
    "opens": Column(
        "Opens",
        "open, opening, opening time, opens at, start, start time, start date, from, earliest, window start, "
        "time from, début, heure début, date début, ouverture, heure ouverture, ouvre, de, à partir de, "
        "début fenêtre, début plage, au plus tôt",
    ),
    "closes": Column(
        "Closes",
        "close, closing, closing time, closes at, end, end time, end date, to, until, latest, window end, time to, "
        "fin, heure fin, date fin, fermeture, heure fermeture, à, jusqu'à, fin fenêtre, fin plage, au plus tard",
    ),
    "four_wheel_drive": Column(
        "4x4",
        "4wd, awd, 4x4 awd, 4wd awd, is 4x4, 4 wheel drive, all wheel drive, driveline, drivetrain, drive, "
        "drive type, traction, traction intégrale, motricité, rouage, roues motrices, 4 roues motrices, "
        "quatre roues motrices, 4rm, entraînement",
    ),
    "size": Column(
        "Size",
        "car size, vehicle size, car type, taille, taille véhicule, taille auto, taille voiture, format, gabarit, "
        "grosseur, grandeur",
        "type, vehicle type, type véhicule, type auto, type voiture, class, classe, category, catégorie",
        car_traits.size,
    ),
    "towable": Column(
        "Towable", "can be towed, can tow, is towable, remorquable, tractable, peut être remorqué, peut être remorquée"
    ),
    "broker_price": Column(
        "Broker price",
        "broker cost, broker rate, broker fee, broker quote, broker price cad, prix courtier, coût courtier, "
        "tarif courtier, frais courtier, prix broker, prix sous-traitant, carrier price, prix transporteur",
        "price, prix, cost, coût, tarif, rate, towing price, towing cost, prix remorquage, coût remorquage",
        numbers.price,
    ),
    "window": Column(
        "Window",
        "time window, pickup window, slot, time slot, hours, opening hours, availability, period, fenêtre, "
        "fenêtre horaire, fenêtre temps, plage, plage horaire, horaire, heures, heures ouverture, créneau, "
        "période, disponibilité, am pm, am pm ev",
        "time, heure, pickup time, when, quand",
        times.window,
    ),
    "length_m": Column("Length", _LENGTHS, has_unit=True),
    "condition": Column(
        "Condition",
        "car condition, vehicle condition, car status, état, état véhicule, état auto, état voiture",
    ),
    "cars": Column(
        "Cars",
        "number of cars, no of cars, number of vehicles, car count, quantity, qty, quantité, qté, nombre autos, "
        "nombre voitures, nombre véhicules, nb autos, nb voitures, nb véhicules, nbre autos, nbre véhicules",
        "count, nombre, nb, nbre, vehicles, véhicules, autos, voitures",
        numbers.car_count,
    ),
    "latitude": Column("Latitude", "lat"),
    "longitude": Column("Longitude", "lon, lng, long"),
    "coordinates": Column("Coordinates", "coordonnées gps, gps, lat lon, lat long, lat lng, latitude longitude"),
    "loading_minutes": Column(
        "Loading minutes",
        "loading, loading min, loading time, loading time min, loading time minutes, chargement, chargement min, "
        "minutes chargement, temps chargement, temps chargement min, durée chargement, durée chargement min",
        has_unit=True,
    ),
    "address": Column(
        "Address",
        "street, street address, full address, pickup address, dealer address, adresse, adresse complète, rue, "
        "adresse ramassage, adresse cueillette, adresse collecte",
        "location, lieu, emplacement",
    ),
    "town": Column("Town", "city, ville, municipalité"),
    "phone": Column("Phone", "telephone, phone number, phone no, tel, no téléphone, numéro téléphone", "cell, mobile"),
    "notes": Column("Notes", "note, comment, comments, remarks, instructions, commentaire, commentaires, remarques"),
    "date": Column("Date", "pickup date, collection date, date ramassage, date cueillette, date collecte", "day, jour"),
    "actual_cost": Column("Actual cost", "real cost, cost paid, coût réel, prix réel, coût payé"),
    "collected_by": Column("Collected by", "picked up by, ramassé par, collecté par, cueilli par, récupéré par"),
    "closed": Column("Closed", "closed hours, fermé"),
    "broker": Column("Broker", "broker name, courtier, nom courtier"),
    "reference": Column("Stock number", "stock, stock no, no stock, référence"),
    "vehicle": Column("Vehicle", "véhicule"),
    "vin": Column("VIN", "niv"),
    "plate": Column("Plate", "plaque"),
    "status": Column("Status", ""),
}

# The template's columns, each with those that can stand in for it.
TEMPLATE = {
    "dealer": (),
    "postal_code": ("address", "latitude", "coordinates"),
    "opens": ("window",),
    "closes": ("window",),
    "four_wheel_drive": (),
    "size": ("length_m",),
    "towable": ("condition",),
    "broker_price": (),
}

LIST = Vocabulary(COLUMNS, required=(("dealer",), ("postal_code", *TEMPLATE["postal_code"])))
LIST_WITHOUT_PLACES = replace(LIST, required=(("dealer",),))
