"""The settings file, in TOML, and what is wrong with one in plain words."""

import difflib
import tomllib
from collections.abc import Mapping
from typing import Any

import tomli_w
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from elv_core.errors import InputError, Remark
from elv_core.intake.files.encodings import decode
from elv_core.intake.files.source import Source, read_bytes
from elv_core.model.settings import MapTiles, Rules, Settings, Travel, Truck, Yard
from elv_core.roads.postal import yard_place

_SECTIONS: dict[str, type[BaseModel]] = {
    "yards": Yard,
    "trucks": Truck,
    "rules": Rules,
    "travel": Travel,
    "map": MapTiles,
}
_PLAIN_WORDS = {
    "missing": "is missing",
    "string_too_short": "is empty",
    "string_type": "must be text, in quotation marks",
    "int_from_float": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_type": "must be a whole number",
    "float_parsing": "must be a number, as in 2.6",
    "float_type": "must be a number, as in 2.6",
    "bool_parsing": "must be true or false",
    "greater_than": "must be above {gt:,g}",
    "greater_than_equal": "must be {ge:,.0f} or more",
    "less_than_equal": "must be {le:,.0f} or less",
    "literal_error": "must be {expected}",
    "too_long": "may number {max_length} at most",
    "too_short": "must number at least {min_length}",
    "tuple_type": "must each be a section in double brackets, as in [[trucks]]",
    "model_type": "must be a section in brackets, as in [rules]",
    "value_error": "{error}",
}


def load_settings(source: Source | None = None) -> Settings:
    """The settings in a TOML file, given by its path or its bytes. Every key is optional."""
    if source is None:
        return Settings()
    text, _ = decode(read_bytes(source))
    try:
        data = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"The settings file is not valid TOML: {error}.") from error
    return settings_from(data)


def dump_settings(settings: Settings) -> str:
    data = settings.model_dump(mode="json", exclude_none=True)
    # One section a truck, as people write them, where the library would fit each on one line.
    listed = {name: data.pop(name) for name in ("yards", "trucks") if data[name]}
    tables = {name: data.pop(name) for name in _SECTIONS if data.get(name)}
    sections = [f"[[{name}]]\n{tomli_w.dumps(item)}" for name, items in listed.items() for item in items]
    return "\n".join([tomli_w.dumps(data), *sections, tomli_w.dumps(tables)])


def settings_from(data: Mapping[str, Any]) -> Settings:
    """Settings from the file's structure. Raises InputError, with every fault at once."""
    data = _with_truck_names(data)
    try:
        settings = Settings.model_validate(data)
    except ValidationError as error:
        raise InputError([*_faults(error, data), *_hours_as_numbers(data)]) from error
    if faults := _hours_as_numbers(data) + _yards_without_places(data):
        raise InputError(faults)
    for yard in settings.yards:
        yard_place(yard)
    return settings


def _with_truck_names(data: Mapping[str, Any]) -> Mapping[str, Any]:
    trucks = _items(data, "trucks")
    if not trucks or len(trucks) != len(data["trucks"]):
        return data
    return {**data, "trucks": [{"name": f"T{number}", **truck} for number, truck in enumerate(trucks, 1)]}


def _items(data: Mapping[str, Any], section: str) -> list[dict[str, Any]]:
    items = data.get(section)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _hours_as_numbers(data: Mapping[str, Any]) -> list[Remark]:
    """The model counts minutes, so it would take `shift_start = 8` for 00:08."""
    return [
        Remark(f'Truck "{truck.get("name")}", {name}: write the time in quotation marks, as in "08:00".')
        for truck in _items(data, "trucks")
        for name in ("shift_start", "shift_end")
        if isinstance(truck.get(name), int | float)
    ]


def _yards_without_places(data: Mapping[str, Any]) -> list[Remark]:
    """A lone yard may stand at the default place. A second one there is surely an oversight."""
    return [
        Remark(f'Yard "{yard.get("name")}": give its postal_code, or its latitude and longitude.')
        for yard in _items(data, "yards")[1:]
        if not {"postal_code", "latitude"} & set(yard) and any("postal_code" in other for other in data["yards"])
    ]


def _faults(error: ValidationError, data: Mapping[str, Any]) -> list[Remark]:
    details = [detail for detail in error.errors() if detail["type"] != "default_factory_not_called"]
    # A faulty yard is dropped, which pydantic then reports as too few yards.
    causes = [detail for detail in details if detail["type"] != "too_short" or detail["input"] in ([], ())]
    return [Remark(f"{_where(detail['loc'], data)}: {_what(detail)}") for detail in causes]


def _where(location: tuple[int | str, ...], data: Mapping[str, Any]) -> str:
    match location:
        case (str(section), int(index), *keys):
            item = data[section][index]
            name = f'"{item["name"]}"' if isinstance(item, dict) and item.get("name") else index + 1
            return ", ".join([f"{section.removesuffix('s').capitalize()} {name}", *map(str, keys)])
        case (section, name):
            return f"In [{section}], {name}"
    return ", ".join(["Settings", *map(str, location)])


def _what(detail: ErrorDetails) -> str:
    if detail["type"] == "extra_forbidden":
        return _unknown_key(detail["loc"])
    words = _PLAIN_WORDS.get(detail["type"])
    return f"{words.format(**detail.get('ctx', {})) if words else detail['msg']}."


def _unknown_key(location: tuple[int | str, ...]) -> str:
    name = str(location[-1]).lower()
    known = list((_SECTIONS[str(location[0])] if len(location) > 1 else Settings).model_fields)
    homes = [section for section, model in _SECTIONS.items() if name in model.model_fields]
    if homes and name not in known:
        return f"unknown key here. It belongs under {' or '.join(f'[{home}]' for home in homes)}."
    if nearest := difflib.get_close_matches(name, known, n=1, cutoff=0.5):
        return f'unknown key. Did you mean "{nearest[0]}"?'
    return f"unknown key. Choose from {', '.join(known)}."
