"""The columns of a list of cars, and the headings that they go by in English and French."""

from dataclasses import replace

from elv_core.intake.cells import car_traits, numbers, texts
from elv_core.intake.cells.hours import Hours, closed_hours
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.cells.times import split_date, time_of_day
from elv_core.intake.cells.weekdays import week
from elv_core.intake.cells.yes_no import is_mark, is_no
from elv_core.intake.columns.vocabulary import Column, Vocabulary
from elv_core.intake.word_matching import key
from elv_core.language import _, pgettext

IGNORED = ("order_type", "irrelevant")  # fields that are known to be of no use, and so never asked about
IDENTITY = ("reference", "vehicle", "year", "make", "model", "colour", "vin", "plate")

_OF_CAR = "car vehicle veh auto véhicule voiture"
_OF_DEALER = "dealer seller customer client concessionnaire vendeur garage location site stop recipient"
_OF_HOURS = (
    f"{_OF_DEALER} time hour heure horaire window tw fenêtre plage slot available disponible dispo 1 hh mm h hr 24h"
)
_OF_PICKUP = f"{_OF_CAR} lot physical physique origin origine départ from"
# Words that may turn a yes into a no, and those that say when to mark a cell.
_REVERSING = (
    "no sans without sauf except exception exceptions unless impossible cannot unable inverse inversé reverse reversed "
    "x mark tick check cocher cochez marquer"
)
_OTHER_HOURS = (
    "closed fermé fermée lunch dîner pause break sauf except éviter avoid samedi saturday dimanche sunday weekend"
)
_OF_MONEY = "cad ca can dollar avant before hors tax taxe tx ht"


def _is_time_or_date(text: str) -> bool:
    return not split_date(text)[1] or time_of_day(text) >= 0


def _is_window(text: str) -> bool:
    return bool(split_date(text)[1]) and (set(week(text)) - {None} != {Hours()} or not any(map(str.isdigit, text)))


def _is_closed_hours(text: str) -> bool:
    return is_no(text) or bool(closed_hours(text))


COLUMNS: dict[str, Column] = {
    "dealer": Column(
        _("Dealer"),
        "dealer name, dealership, seller, vendor, concession, marchand, commerçant, garage, location name, stop name",
        "name, nom, client, customer, vendeur, supplier, fournisseur, company, compagnie, entreprise, commerce, "
        "business, recipient, raison sociale, dealer id, dealer no, no concessionnaire, location, nom lieu, "
        "account, concess, address company name",
        texts.is_dealer,
        extras="name nom",
        french="Concessionnaire",
        is_spare=True,
    ),
    "postal_code": Column(
        _("Postal code"),
        "postcode, post code, postal, zip, zip code, code postale, cp, c p, c postal, cod postal",
        "pc",
        postal_code,
        extras=f"{_OF_DEALER} code lieu address adresse or a1a 1a1",
        surer=_OF_PICKUP,
        french="Code postal",
        is_place=True,
    ),
    "opens": Column(
        _("Opens"),
        "open, opening, start, from, earliest, ouverture, ouvre, ouvert, de, à partir de, au plus tôt, not before, "
        "pas avant, begin, no earlier than, ouvre à, heure min, min time",
        "after, après, dès, du, ready, prêt, between, entre",
        _is_time_or_date,
        extras=f"{_OF_HOURS} at date arrival arrivée arrive arriver",
        french="Début",
    ),
    "closes": Column(
        _("Closes"),
        "close, closing, end, to, until, latest, fermeture, à, jusqu'à, au plus tard, not after, pas après, "
        "till, no later than, open to, open until, ouvert jusqu'à, heure max, max time",
        "ferme, ferme à, before, avant, by, deadline, limite, au, due, closed, and, et",
        _is_time_or_date,
        extras=f"{_OF_HOURS} at date arrival arrivée arrive arriver",
        french="Fin",
        follows="opens",
    ),
    "four_wheel_drive": Column(
        _("4x4"),
        "4x4, 4 x 4, 4wd, awd, 4 wheel drive, all wheel drive, driveline, drivetrain, drive type, traction, "
        "traction intégrale, motricité, rouage, rouage intégral, roues motrices, 4 roues motrices, "
        "quatre roues motrices, 4rm, entraînement",
        "drive, transmission",
        car_traits.is_driveline,
        extras=f"{_OF_CAR} is or ou",
        french="4x4",
        unless=f"{_REVERSING} 2wd 2rm 4x2 2x4",
    ),
    "order_type": Column(
        _("Not used"),
        "order type, stop type",
        "type",
        lambda text: key(text) in ("p", "d", "t", "pickup", "delivery", "task"),
        is_spare=True,
    ),
    "size": Column(
        _("Size"),
        "car type, format, gabarit, grosseur, grandeur",
        "type, class, classe, category, catégorie, vehicle, véhicule",
        car_traits.size,
        extras=f"{_OF_CAR} s m l p g small medium large petit moyen grand",
        french="Taille",
    ),
    "towable": Column(
        _("Towable"),
        "can be towed, can tow, tractable, peut être remorqué, peut être remorquée, se remorque, "
        "ok to tow, tow ok, remorquage possible, can it be towed",
        "rolls, roule, roulant",
        car_traits.is_towability,
        extras=f"{_OF_CAR} is",
        french="Remorquable",
        unless=f"{_REVERSING} flatbed deck plateforme plateau",
    ),
    "not_towable": Column(
        _("Not towable"),
        "non towable, isn't towable, untowable, cannot be towed, can't be towed, cannot tow, can't tow, "
        "do not tow, non remorquable, "
        "pas remorquable, non tractable, ne peut pas être remorqué, ne peut être remorqué, ne pas remorquer, "
        "ne se remorque pas, impossible à remorquer, unable to tow, no tow, not ok to tow, "
        "remorquage impossible",
        "flatbed, flatbed only, needs flatbed, deck only, plateforme, plateforme seulement, plateforme requise, "
        "plateau, plateau seulement, sans roues, no wheels, roues manquantes, missing wheels, "
        "ne roule pas, non roulant",
        car_traits.is_towability,
        extras=f"{_OF_CAR} is n est",
        is_exact=True,
    ),
    "broker_price": Column(
        _("Broker price"),
        "broker cost, broker rate, broker fee, broker quote, coût courtier, tarif courtier, frais courtier, "
        "prix broker, prix sous-traitant, coût sous-traitant, carrier price, prix transporteur, tarif transporteur, "
        "tarif sous-traitant, broker price per car, prix courtier par auto",
        "price, prix, cost, coût, tarif, rate, broker, courtier",
        numbers.price_if_any,
        extras=_OF_MONEY,
        unless="achat achats purchase purchased vente sale resale revente offre offer scrap ferraille valeur value",
        french="Prix du courtier",
    ),
    "window": Column(
        _("Window"),
        "time window, slot, time slot, hours, opening hours, open hours, business hours, availability, period, "
        "fenêtre, fenêtre temps, plage, horaire, heures, heures ouverture, heures affaires, créneau, période, "
        "disponibilité, am pm, from to, de à, début fin, start end, open close, ouverture fermeture, "
        "hours of operation, opening times, horaire ouverture, time range",
        "time, heure, when, quand, schedule, available, disponible, dispo, open, ouvert",
        _is_window,
        extras=f"{_OF_HOURS} am pm ev",
        french="Plage horaire",
        unless=_OTHER_HOURS,
    ),
    "closed": Column(
        _("Closed hours"),
        "closed, fermé, fermée, fermeture, closing, closure, lunch, dîner, break, pause, heure midi, "
        "repas, non disponible, pas disponible, indisponible, unavailable, not available, ne pas passer, sauf, except",
        parse=_is_closed_hours,
        extras=f"{_OF_HOURS} for pour midi noon between entre",
        french="Heures fermées",
        is_spare=True,
    ),
    "closed_from": Column(
        _("Closed from"),
        "lunch start, lunch from, break start, début dîner, début pause, fermé de, dîner de, pause de",
        parse=time_of_day,
        extras=_OF_HOURS,
        is_spare=True,
    ),
    "closed_until": Column(
        _("Closed until"),
        "closed to, lunch end, lunch to, break end, fin dîner, fin pause, fermé jusqu'à, dîner à, pause à",
        parse=time_of_day,
        extras=_OF_HOURS,
        is_spare=True,
    ),
    "length_m": Column(
        _("Length"),
        "length",
        extras=f"{_OF_CAR} m metre meter cm mm ft feet pi pied in inches po pouce",
        french="Longueur",
        is_exact=True,
    ),
    "condition": Column(_("Condition"), "car status", extras=_OF_CAR, french="État"),
    "cars": Column(
        _("Cars"),
        "number of cars, number of vehicles, car count, vehicle count, quantity, qty, qté, nombre auto, "
        "nombre voiture, nombre véhicule, nb auto, nb voiture, nb véhicule, nbre auto, nbre véhicule",
        "count, nombre, nb, nbre, vehicles, véhicules, autos, voitures",
        numbers.car_count,
        french="Quantité",
    ),
    "latitude": Column(_("Latitude"), "lat", extras=_OF_DEALER, french="Latitude", is_place=True),
    "longitude": Column(_("Longitude"), "lon, lng, long", extras=_OF_DEALER, french="Longitude", is_place=True),
    "coordinates": Column(
        _("Coordinates"),
        "coordonnées gps, gps, lat lon, lat long, lat lng, latitude longitude",
        "coordonnées",
        numbers.coordinates,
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
    "address": Column(
        _("Address"),
        "street, rue, addr, no rue",
        "location, lieu, emplacement, endroit, site, place, where, où, origin, origine, at, point, "
        "ramasser à, où est, is at, tow from, remorquer de, provenance, "
        "collect from",
        texts.is_address,
        extras=f"{_OF_DEALER} prise charge full complète civique line ligne 1",
        surer=_OF_PICKUP,
        french="Adresse",
        is_place=True,
        is_joined=True,
    ),
    "address_2": Column(
        _("Second line of the address"),
        "address 2, address 3, adresse 2, adresse 3, street 2, adresse suite, complément adresse, address two, addr 2",
        extras=f"{_OF_DEALER} line ligne",
        is_place=True,
        is_joined=True,
    ),
    "town": Column(_("Town"), "city, municipalité, localité", extras=_OF_DEALER, french="Ville", is_place=True),
    "phone": Column(
        _("Phone"),
        "tel",
        "cell, mobile, cellulaire",
        extras=f"{_OF_DEALER} no contact",
        french="Téléphone",
        is_joined=True,
    ),
    "notes": Column(
        _("Notes"),
        "note, comment, remark, instruction, commentaire, remarque",
        extras=f"{_OF_DEALER} driver chauffeur",
        french="Remarques",
        is_joined=True,
    ),
    "date": Column(_("Date"), "", "day, jour", french="Date"),
    "last_date": Column(_("Last date"), "collect by", extras="date", french="Date limite"),
    "urgent": Column(_("Urgent"), "", parse=is_mark, french="Urgent", is_spare=True),
    "email": Column(_("Email"), "e-mail", extras=_OF_DEALER, french="Courriel", is_spare=True),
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
        "make model, marque modèle, ymm",
        "car, auto, voiture, description",
        lambda text: texts.is_name(text) and not COLUMNS["size"].accepts(text),
        extras="description year année colour color couleur",
        french="Véhicule",
        is_spare=True,
    ),
    "year": Column(
        _("Year"), "yr, model year, année modèle, an", "", texts.is_year, _OF_CAR, french="Année", is_spare=True
    ),
    "make": Column(pgettext("of a car", "Make"), "brand, manufacturer", extras=_OF_CAR, french="Marque", is_spare=True),
    "model": Column(_("Model"), "", extras=_OF_CAR, french="Modèle", is_spare=True),
    "colour": Column(
        _("Colour"), "color", extras=f"{_OF_CAR} ext exterior extérieure body", french="Couleur", is_spare=True
    ),
    "vin": Column(
        _("VIN"),
        "serial, série, vehicle identification number, no identification véhicule",
        parse=lambda text: len(text) > 4,
        extras=f"{_OF_CAR} no",
        french="NIV",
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
    "irrelevant": Column(
        _("Not used"),
        "yard, assigned to, province, prov, state, country, pays, priority",
        parse=lambda text: not texts.is_address(text),
        extras="region",
        is_joined=True,
        is_spare=True,
    ),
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
    preferred="pickup collect collection towing ramassage cueillette collecte remorquage enlèvement",
    contrary="not non pas billing bill billed invoice invoicing mailing facturation facture facturer delivery deliver "
    "livraison livrer destination dropoff shipping siège head hq buyer acheteur fact livré delivered paiement payable "
    "comptabilité accounting never jamais",
)
LIST_WITHOUT_PLACES = replace(LIST, required=(("dealer",),))
