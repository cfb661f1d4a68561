"""The settings file, in TOML, and what is wrong with one in plain words."""

import difflib
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

import tomli_w
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from elv_core.dealers.book import Found
from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.places import fits, town_astray
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.files.encodings import decode
from elv_core.intake.files.source import Source, read_bytes
from elv_core.language import _, joined
from elv_core.model.settings import AS_WRITTEN, Break, MapTiles, Rules, RushHour, Settings, Travel, Truck, Yard
from elv_core.roads.postal import yard_place

Location = tuple[int | str, ...]
Finder = Callable[[str], Found | None]  # of an address

_SECTIONS: dict[str, type[BaseModel]] = {
    "yards": Yard,
    "trucks": Truck,
    "breaks": Break,
    "rules": Rules,
    "travel": Travel,
    "travel.rush_hours": RushHour,
    "map": MapTiles,
}


def load_settings(source: Source | None = None) -> Settings:
    """The yards, trucks, rules and roads in a TOML file. Every key is optional.

    Args:
        source: The file's path or its bytes. Without one, every setting has its default.

    Returns:
        The settings, which cannot be changed in place.

    Raises:
        InputError: The file cannot be read, is not TOML, or has an unknown key or a wrong value.
    """
    return read_settings(source)


def read_settings(source: Source | None, find: Finder | None = None) -> Settings:
    """`find` places a yard that has only an address with no postal code."""
    if source is None:
        return Settings()
    text = decode(read_bytes(source))[0]
    try:
        data = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        raise InputError(_("The settings file is not valid TOML: {error}.", error=str(error))) from error
    return settings_from(data, find)


def dump_settings(settings: Settings) -> str:
    data = settings.model_dump(mode="json", exclude_none=True)
    data["days_off"] = list(settings.days_off)  # dates stay dates, which TOML has
    # One section a truck, as people write them, where the library would fit each on one line.
    listed = {name: data.pop(name) for name in ("yards", "trucks", "breaks") if data[name]}
    tables = {name: data.pop(name) for name in _SECTIONS if data.get(name)}
    sections = [f"[[{name}]]\n{tomli_w.dumps(item)}" for name, items in listed.items() for item in items]
    return "\n".join([tomli_w.dumps(data), *sections, tomli_w.dumps(tables)])


def settings_from(data: Mapping[str, Any], find: Finder | None = None) -> Settings:
    """Settings from the file's structure. Raises InputError, with every fault at once."""
    data = _with_truck_names(data)
    try:
        settings = Settings.model_validate(data, context=AS_WRITTEN)
    except ValidationError as error:
        raise InputError(_faults(error, data)) from error
    if faults := _yards_without_places(data):
        raise InputError(faults)
    return settings.changed(yards=tuple(_placed(yard, find) for yard in settings.yards))


def by_address(yard: Yard, find: Finder | None) -> Yard | None:
    """The yard where its address alone puts it. Every trip starts there, so a street without its door will not do."""
    address = yard.address or ""
    if codes := codes_in(address):
        return yard.changed(postal_code=codes[-1], latitude=None, longitude=None)
    if address and find and (found := find(address)) and found.is_door and fits(found, address):
        return yard.changed(
            postal_code=found.postal_code, latitude=found.place.latitude, longitude=found.place.longitude
        )
    return None


def _placed(yard: Yard, find: Finder | None) -> Yard:
    if not yard.address or yard.latitude is not None:
        yard_place(yard)
        return yard
    if not (placed := yard if yard.postal_code else by_address(yard, find)):
        said = _(
            'The address of the yard "{yard}" could not be placed. Add its postal code, or its latitude and longitude.',
            yard=yard.name,
        )
        raise InputError(said)
    place, code = yard_place(placed), placed.postal_code
    is_another = any(other.replace(" ", "") != code.replace(" ", "").upper() for other in codes_in(yard.address)[-1:])
    if is_another or (placed.latitude is None and town_astray(yard.address, code, place)):
        said = _(
            'The address of the yard "{yard}" does not agree with the postal code {code}. Correct one of the two.',
            yard=yard.name,
            code=code,
        )
        raise InputError(said)
    return placed


def _with_truck_names(data: Mapping[str, Any]) -> Mapping[str, Any]:
    trucks = _items(data, "trucks")
    if not trucks or len(trucks) != len(data["trucks"]):
        return data
    return {**data, "trucks": [{"name": f"T{number}", **truck} for number, truck in enumerate(trucks, 1)]}


def _items(data: Mapping[str, Any], section: str) -> list[dict[str, Any]]:
    items = data.get(section)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _yards_without_places(data: Mapping[str, Any]) -> list[Remark]:
    """A lone yard may stand at the default place. A second one there is surely an oversight."""
    return [
        Remark(_('Yard "{name}": give its postal_code, or its latitude and longitude.', name=yard.get("name")))
        for yard in _items(data, "yards")[1:]
        if not {"postal_code", "latitude", "address"} & set(yard)
        and any({"postal_code", "address"} & set(other) for other in data["yards"])
    ]


def _faults(error: ValidationError, data: Mapping[str, Any]) -> list[Remark]:
    details = [detail for detail in error.errors() if detail["type"] != "default_factory_not_called"]
    # A faulty yard is dropped, which pydantic then reports as too few yards.
    causes = [detail for detail in details if detail["type"] != "too_short" or detail["input"] in ([], ())]
    return [Remark(_("{where}: {what}", where=_where(cause["loc"], data), what=_what(cause))) for cause in causes]


def _where(location: Location, data: Mapping[str, Any]) -> str:
    match location:
        case ("trucks" | "yards" as section, int(index), *keys):
            item = data[section][index]
            name = _('"{name}"', name=item["name"]) if isinstance(item, dict) and item.get("name") else index + 1
            head = _("Truck {name}", name=name) if section == "trucks" else _("Yard {name}", name=name)
            return joined((head, *([_where(tuple(keys), item)] if keys[1:] else map(str, keys))), by="commas")
        case ("breaks", int(index), *keys):
            return joined((_("Break {number}", number=index + 1), *map(str, keys)), by="commas")
        case ("travel", "rush_hours", int(index), *keys):
            return joined((_("Rush hour {number}", number=index + 1), *map(str, keys)), by="commas")
        case ("breaks",):
            return _("Breaks")
        case ("travel", "rush_hours"):
            return _("Rush hours")
        case (section, name):
            return _("In [{section}], {key}", section=section, key=name)
    return joined((_("Settings"), *map(str, location)), by="commas")


def _what(detail: ErrorDetails) -> str:
    limits = detail.get("ctx", {})
    match detail["type"]:
        case "extra_forbidden":
            return _unknown_key(detail["loc"])
        case "value_error":
            return _("{fault}.", fault=limits["error"].args[0])
        case "greater_than":
            return _("must be above {least:,g}.", least=limits["gt"])
        case "greater_than_equal":
            return _("must be {least:,.0f} or more.", least=limits["ge"])
        case "less_than_equal":
            return _("must be {most:,.0f} or less.", most=limits["le"])
        case "literal_error":
            return _("must be {choices:or}.", choices=tuple(limits["expected"].replace(" or ", ", ").split(", ")))
        case "too_long":
            return _("may number {most} at most.", most=limits["max_length"])
        case "too_short":
            return _("must number at least {least}.", least=limits["min_length"])
        case kind if kind.startswith("int_"):
            return _("must be a whole number.")
        case kind if kind.startswith(("float_", "finite_")):
            return _("must be a number, as in 2.6.")
        case kind if kind.startswith("bool_"):
            return _("must be true or false.")
    section = ".".join(key for key in detail["loc"] if isinstance(key, str))
    words = {
        "missing": _("is missing."),
        "string_too_short": _("is empty."),
        "string_type": _("must be text, in quotation marks."),
        "tuple_type": _("must each be a section in double brackets, as in [[{section}]].", section=section),
        "model_type": _("must be a section in brackets, as in [rules]."),
    }
    return words.get(detail["type"]) or f"{detail['msg']}."


def _unknown_key(location: Location) -> str:
    name = str(location[-1]).lower()
    section = ".".join(key for key in location[:-1] if isinstance(key, str)).removeprefix("trucks.")
    known = tuple(_SECTIONS.get(section, Settings).model_fields)
    homes = tuple(f"[{section}]" for section, model in _SECTIONS.items() if name in model.model_fields)
    if homes and name not in known:
        return _("unknown key here. It belongs under {sections:or}.", sections=homes)
    if nearest := difflib.get_close_matches(name, known, n=1, cutoff=0.5):
        return _('unknown key. Did you mean "{key}"?', key=nearest[0])
    return _("unknown key. Choose from {keys:commas}.", keys=known)
