"""The columns of a list of cars: what their cells look like, and the words that tell look-alikes apart.

A column is found by its cells wherever they can tell, so a new heading seldom needs a new word here.
"""

from dataclasses import replace

from elv_core.intake.cells import car_traits, numbers, texts
from elv_core.intake.cells.hours import Hours, closed_hours
from elv_core.intake.cells.kinds import Kind, kind_of
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.cells.times import local_moment, split_date, time_of_day
from elv_core.intake.cells.weekdays import week
from elv_core.intake.cells.yes_no import is_mark, is_no
from elv_core.intake.columns.vocabulary import Column, Vocabulary
from elv_core.intake.word_matching import key
from elv_core.language import _, pgettext

IGNORED = ("order_type", "irrelevant")  # of no use to a car; stored lists may still have them
IDENTITY = ("reference", "vehicle", "year", "make", "model", "colour", "vin", "plate")

_OF_CAR = "car vehicle veh auto véhicule voiture"
_OF_DEALER = "dealer seller customer client concessionnaire vendeur location site"
_OF_HOURS = "time hour heure window plage"
_OF_PICKUP = f"{_OF_CAR} lot physical physique origin origine source départ from storage entreposage"
_NOT_THE_PICKUP = "to vers ship drop dest office"
# Words that may turn a yes into a no, and those that say when to mark a cell.
_REVERSING = (
    "no ne n sans without sauf except unless impossible cannot unable inverse reverse x mark tick check cocher cochez"
)
_OTHER_HOURS = (
    "closed fermé lunch dîner pause break sauf except éviter avoid samedi saturday dimanche sunday weekend "
    "call appel joindre contact"
)
_TIMES = Kind.TIME | Kind.MOMENT | Kind.CLOCK


def _is_time(text: str) -> bool:
    return bool(local_moment(text, "UTC")) or time_of_day(text) >= 0


def _is_window(text: str) -> bool:
    return bool(split_date(text)[1]) and (set(week(text)) - {None} != {Hours()} or not any(map(str.isdigit, text)))


def _is_closed_hours(text: str) -> bool:
    return is_no(text) or bool(closed_hours(text))


def _is_person(text: str) -> bool:
    return texts.is_name(text) and kind_of(text) not in Kind.PHONE | Kind.EMAIL | Kind.DATE | Kind.HOURS


def _is_address(text: str) -> bool:
    return kind_of(text) in Kind.ADDRESS | Kind.STREET | Kind.LOCALITY | Kind.POSTAL_CODE


COLUMNS: dict[str, Column] = {
    "dealer": Column(
        _("Dealer"),
        "dealership, concessionnaire, seller, vendor, garage, location name, stop name",
        "company, compagnie, entreprise, client, customer, account, name, nom, dealer id, dealer no",
        texts.is_dealer,
        extras="name nom",
        french="Vendeur",
        alone=Kind.BUSINESS,
        hinted=Kind.NAME,
        hints="compan, compagn, entreprise, client, cust, vend, account, business, commer, raison, concess, suppl, "
        "fourn, marchand, owner, propri, dona, donor, recipient, site, branch, succursale, yard, location, name, nom",
        unless="first last prénom famille contact type street rue",
        is_spare=True,
    ),
    "first_name": Column(
        _("First name"), "prénom, given name, first", parse=_is_person, hinted=Kind.NAME, is_spare=True
    ),
    "contact": Column(
        _("Last name or contact"),
        "last name, surname, nom famille",
        parse=_is_person,
        hinted=Kind.NAME,
        hints="contact, last, name, nom",
        unless="first prénom type street rue method",
        is_spare=True,
    ),
    "postal_code": Column(
        _("Postal code"),
        "postcode, postal, zip, cp, c p",
        parse=postal_code,
        extras=f"{_OF_DEALER} code",
        surer=_OF_PICKUP,
        unless=_NOT_THE_PICKUP,
        french="Code postal",
        alone=Kind.POSTAL_CODE,
        is_place=True,
    ),
    "opens": Column(
        _("Opens"),
        "open, opening, start, start date, from, earliest, ouverture, ouvre, de, partir, tôt, not before, pas avant, "
        "begin, min time, heure min",
        "dès, du, prêt, between, entre, ouvert",
        _is_time,
        extras=f"{_OF_HOURS} à",
        french="Début",
        hinted=_TIMES,
        hints="after, après, ready, earlier, open",
        unless=f"{_OTHER_HOURS} to until till jusqu",
    ),
    "closes": Column(
        _("Closes"),
        "close, closing, end, end date, to, until, open until, open to, latest, fermeture, à, jusqu'à, not after, "
        "pas après, max time, heure max",
        "ferme, au, closed, till, and, et",
        _is_time,
        extras=_OF_HOURS,
        french="Fin",
        hinted=_TIMES,
        hints="before, avant, by, deadline, limite, due, later, tard, close, ferme à",
        unless=_OTHER_HOURS,
        follows="opens",
    ),
    "four_wheel_drive": Column(
        _("4x4"),
        "4 x 4, 4wd, awd, 4rm, wheel drive, driveline, drivetrain, drive type, traction, "
        "motricité, rouage, roues motrices",
        "drive, transmission",
        car_traits.is_driveline,
        extras=f"{_OF_CAR} is or ou 4 all",
        french="4x4",
        alone=Kind.DRIVELINE,
        hinted=Kind.MARK,
        hints="intégral, entraîn",
        unless=f"{_REVERSING} 2wd 2rm 4x2 2x4 2 two front rear avant arrière control",
    ),
    "order_type": Column(
        _("Not used"), "", "type, order type, stop type", lambda text: key(text) in ("p", "d", "t"), is_spare=True
    ),
    "size": Column(
        _("Size"),
        "car type, format, gabarit, grosseur, grandeur",
        "type, class, classe, category, catégorie, vehicle, véhicule",
        car_traits.size,
        extras=f"{_OF_CAR} s m l p g",
        french="Taille",
        hinted=Kind.SIZE,
    ),
    "towable": Column(
        _("Towable"),
        "can be towed, can tow, tractable, peut être remorqué, peut être remorquée, ok tow, roll, remorquage possible",
        "roule, roulant",
        car_traits.is_towability,
        extras=f"{_OF_CAR} is it to",
        french="Remorquable",
        hinted=Kind.MARK,
        hints="wheels, roues, rolling, se remorque",
        unless=f"{_REVERSING} flatbed deck plateforme plateau missing manqu lock bloqu remov enlev off damag "
        "stuck seiz broken bris absent problem over alloy alu mag winter hiver motrices",
    ),
    "not_towable": Column(
        _("Not towable"),
        "non towable, untowable, cannot be towed, cannot tow, non remorquable, pas remorquable, non tractable",
        "sans roues, no wheels, ne roule pas, non roulant",
        car_traits.is_towability,
        extras=f"{_OF_CAR} is n est",
        hinted=Kind.MARK,
        hints="flatbed, deck only, plateforme, plateau, missing wheel, manqu roue, lock wheels, bloqu roue, not tow, "
        "no tow, unable tow, ne remorq, ne pas remorq, impossible remorq",
        unless=f"{_REVERSING} access accès",
        is_exact=True,
    ),
    "broker_price": Column(
        _("Broker price"),
        "broker cost, broker rate, broker fee, coût courtier, tarif courtier, frais courtier",
        "price, prix, cost, coût, tarif, rate, broker, courtier",
        numbers.price_if_any,
        extras="cad dollar avant before hors tax taxe tx",
        french="Prix du courtier",
        hinted=Kind.MONEY | Kind.NUMBER,
        hints="broker, courtier, carrier, traitant, transport, haul, tow, towing, remorq",
        unless="achat purchas vente sale offre offer scrap ferraille valeur value no id km mile distance time min "
        "zone truck camion ticket call order ref weight poids actual réel",
    ),
    "window": Column(
        _("Window"),
        "hours, opening hours, availability, plage, horaire, heures, heures ouverture, disponibilité, "
        "from to, de à, début fin, start end, open close, ouverture fermeture",
        "time, heure, when, quand, open, ouvert",
        _is_window,
        extras=f"{_OF_HOURS} am pm ev",
        french="Plage horaire",
        alone=Kind.HOURS,
        hinted=Kind.RANGE,
        hints="slot, créneau, fenêtre, period, dispo, availab, schedul",
        unless=_OTHER_HOURS,
    ),
    "opens_2": Column(_("Opens again"), "", is_joined=True, is_spare=True),
    "closes_2": Column(_("Closes again"), "", is_joined=True, is_spare=True),
    "window_2": Column(_("Second window"), "", is_joined=True, is_spare=True),
    "closed": Column(
        _("Closed hours"),
        "closed, fermé, heures fermées, fermeture, closing, lunch, dîner, break, pause, heure midi, non disponible, "
        "pas disponible, not available, ne pas passer, sauf, except",
        parse=_is_closed_hours,
        extras=f"{_OF_HOURS} midi",
        french="Heures de fermeture",
        hinted=Kind.HOURS | Kind.RANGE,
        hints="ferm, closure, repas, indispo, unavail",
        is_spare=True,
    ),
    "closed_from": Column(_("Closed from"), "", parse=time_of_day, is_spare=True),
    "closed_until": Column(_("Closed until"), "", parse=time_of_day, is_spare=True),
    "length_m": Column(
        _("Length"),
        "",
        extras=f"{_OF_CAR} m metre meter cm mm ft feet pi pied in inches po pouce",
        french="Longueur",
        is_exact=True,
    ),
    "condition": Column(
        _("Condition"),
        "car status",
        parse=car_traits.is_condition,
        extras=_OF_CAR,
        french="État",
        alone=Kind.WHEELS,
        is_spare=True,
    ),
    "cars": Column(
        _("Cars"),
        "number of cars, number of vehicles, car count, vehicle count, quantity, qty, qté",
        "count, nombre, nb, nbre, vehicles, véhicules, autos, voitures",
        numbers.car_count,
        extras=_OF_CAR,
        french="Quantité",
    ),
    "latitude": Column(
        _("Latitude"), "lat", french="Latitude", alone=Kind.LATITUDE, unless=_NOT_THE_PICKUP, is_place=True
    ),
    "longitude": Column(
        _("Longitude"),
        "lon, lng, long",
        french="Longitude",
        alone=Kind.LONGITUDE,
        unless=_NOT_THE_PICKUP,
        is_place=True,
    ),
    "coordinates": Column(
        _("Coordinates"),
        "gps",
        parse=numbers.coordinates,
        alone=Kind.COORDINATES,
        unless=_NOT_THE_PICKUP,
        is_place=True,
    ),
    "loading_minutes": Column(
        _("Loading minutes"),
        "loading, load time, chargement, time at stop, service time, stop duration",
        "duration, durée",
        numbers.loading_minutes,
        extras="time temps durée min minute",
        french="Minutes de chargement",
        is_exact=True,
        is_spare=True,
    ),
    "street_number": Column(
        _("Street number"),
        "civique, civic, house no, no porte",
        parse=texts.is_street_number,
        extras="no",
        is_spare=True,
    ),
    "address": Column(
        _("Address"),
        "street, rue, addr",
        "location, lieu, emplacement",
        _is_address,
        extras=f"{_OF_DEALER} name nom no civique line ligne 1",
        surer=_OF_PICKUP,
        unless=f"{_NOT_THE_PICKUP} différent",
        french="Adresse",
        alone=Kind.ADDRESS,
        hinted=Kind.STREET,
        hints="addr, locat, lieu, where, où",
        is_place=True,
        is_joined=True,
    ),
    "address_2": Column(
        _("Second line of the address"),
        "address 2, address 3, adresse 2, adresse 3, street 2, addr 2, adresse suite, complément adresse",
        extras=f"{_OF_DEALER} line ligne",
        is_place=True,
        is_joined=True,
    ),
    "apartment": Column(
        _("Apartment or suite"),
        "app, apt, appartement, suite",
        parse=texts.is_apartment,
        extras="no unit",
        is_spare=True,
    ),
    "other_address": Column(
        _("Pickup address if different"), "", hinted=Kind.ADDRESS | Kind.STREET, hints="différent", is_spare=True
    ),
    "town": Column(
        _("Town"),
        "city, municipalité, localité",
        extras=_OF_DEALER,
        surer=_OF_PICKUP,
        unless=_NOT_THE_PICKUP,
        french="Ville",
        alone=Kind.LOCALITY,
        hinted=Kind.NAME,
        is_place=True,
    ),
    "phone": Column(
        _("Phone"),
        "tel",
        extras=f"{_OF_DEALER} no contact",
        french="Téléphone",
        alone=Kind.PHONE,
        hints="cell, mobile",
        unless="fax télécopieur",
        is_joined=True,
        is_spare=True,
    ),
    "email": Column(_("Email"), "e-mail", french="Courriel", alone=Kind.EMAIL, is_spare=True),
    "notes": Column(
        _("Notes"),
        "note, comment, remark, instruction, commentaire, remarque",
        extras=f"{_OF_DEALER} driver chauffeur",
        french="Remarques",
        hinted=Kind.TEXT | Kind.NAME | Kind.WHEELS,
        hints="memo, consigne",
        unless="vous",
        is_joined=True,
    ),
    "date": Column(
        _("Date"),
        "",
        "day, jour",
        french="Date",
        hinted=Kind.DATE,
        hints="pickup, ramassage, collect, cueillette, start, début, from, earliest, schedul, prévu, prefer, souhait, "
        "availab, dispo, ready, rendez",
        unless="by limit deadline avant before until jusqu last end fin latest",
        is_vague=True,
    ),
    "last_date": Column(
        _("Last date"),
        "collect by",
        parse=lambda text: kind_of(text) is Kind.DATE,
        extras="date",
        french="Date limite",
        hinted=Kind.DATE,
        hints="by, limit, deadline, due, échéance, avant, before, until, jusqu, last day, dernier jour, latest, tard, "
        "end, fin, to",
        is_spare=True,
    ),
    "urgent": Column(
        _("Urgent"), "urgence, rush", "priority, priorité", car_traits.is_urgency, french="Urgent", is_spare=True
    ),
    "actual_cost": Column(_("Actual cost"), "real cost, cost paid, prix réel, coût payé", french="Coût réel"),
    "collected_by": Column(
        _("Collected by"), "picked up by, collecté par, cueilli par, récupéré par", french="Ramassé par"
    ),
    "broker": Column(
        _("Broker"),
        "carrier, transporteur, sous-traitant",
        parse=texts.is_name,
        extras="name nom",
        french="Courtier",
        is_spare=True,
    ),
    "reference": Column(
        _("Stock number"),
        "stock, stk, ref, référence, inventory, inventaire, no lot, no dossier, file no, no unité, unit no",
        "order id, order no, no commande, external id, dossier",
        lambda text: text.isdecimal() or not is_mark(text),
        extras="no id",
        french="No de stock",
        is_spare=True,
    ),
    "vehicle": Column(
        _("Vehicle"),
        "make model, marque modèle",
        "car, auto, voiture, description",
        lambda text: texts.is_name(text) and not COLUMNS["size"].accepts(text),
        extras="description year année",
        french="Véhicule",
        alone=Kind.VEHICLE,
        is_spare=True,
    ),
    "year": Column(_("Year"), "yr, an", "", texts.is_year, _OF_CAR, french="Année", hinted=Kind.YEAR, is_spare=True),
    "make": Column(pgettext("of a car", "Make"), "", extras=_OF_CAR, french="Marque", alone=Kind.MAKE, is_spare=True),
    "model": Column(
        _("Model"), "", extras=_OF_CAR, french="Modèle", hinted=Kind.VEHICLE | Kind.NAME | Kind.NUMBER, is_spare=True
    ),
    "colour": Column(_("Colour"), "color", french="Couleur", hinted=Kind.NAME, is_spare=True),
    "vin": Column(
        _("VIN"),
        "serial, série",
        parse=lambda text: len(text) > 4,
        extras="no",
        french="NIV",
        alone=Kind.VIN,
        is_spare=True,
    ),
    "plate": Column(
        _("Plate"),
        "immatriculation, immat",
        parse=lambda text: len(text) > 3,
        extras=f"{_OF_CAR} no license licence lic",
        french="Plaque",
        is_spare=True,
    ),
    "status": Column(_("Status"), "", french="Statut", is_spare=True),
}

# The template's columns, each with those that can stand in for it.
TEMPLATE = {
    "dealer": (),
    "postal_code": ("address", "latitude", "coordinates"),
    "opens": ("window",),
    "closes": ("window",),
    "four_wheel_drive": (),
    "size": ("length_m",),
    "towable": ("condition", "not_towable"),
    "broker_price": (),
}

# A vague heading for the first gives way to a sure one for the second.
GIVES_WAY = {"opens": "window", "closes": "window", "not_towable": "towable", "towable": "not_towable"}

LIST = Vocabulary(
    COLUMNS,
    required=(("dealer",), ("postal_code", *TEMPLATE["postal_code"])),
    preferred="pickup collect collection towing ramassage ramasser cueillette collecte remorquage enlèvement",
    contrary="not non pas never jamais bill invoic fact mailing comptab accounting paiement payable deliver "
    "livr destination dropoff shipping siège head hq buyer acheteur",
    elsewhere="driver chauffeur agent adjuster évaluateur insurer assureur user created créé submit updated sale vente "
    "payment",
)
LIST_WITHOUT_PLACES = replace(LIST, required=(("dealer",),))
