"""Scenarios that people write, in a form or in a TOML file."""

import difflib
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from elv_core.errors import InputError, Remark
from elv_core.intake.files.encodings import decode
from elv_core.intake.files.source import Source, read_bytes
from elv_core.language import _
from elv_core.studies.scenarios.scenario import Scenario

_KEYS = [key for key in Scenario.model_fields if key not in ("trucks", "method")]


def scenario_from(fields: Mapping[str, Any]) -> Scenario:
    """Raises an InputError with each fault."""
    faults = [(key, _no_such_key(key)) for key in fields if key not in _KEYS]
    try:
        scenario = Scenario.model_validate({key: value for key, value in fields.items() if key in _KEYS})
    except ValidationError as error:
        faults[:0] = [(str(fault["loc"][0]), _reason(fault)) for fault in error.errors()]
    if faults:
        name = str(fields.get("name", ""))
        raise InputError(
            Remark(_('Scenario "{name}", {key}: {reason}', name=name, key=key, reason=reason)) for key, reason in faults
        )
    return scenario


def _no_such_key(key: str) -> str:
    return _('there is no such key. The nearest is "{key}".', key=difflib.get_close_matches(key, _KEYS, 1, 0)[0])


def _reason(fault: ErrorDetails) -> str:
    limits = fault.get("ctx", {})
    match fault["type"]:
        case "missing" | "string_too_short":
            return _("it is missing.")
        case "string_too_long":
            return _("it must have at most {most} characters.", most=limits["max_length"])
        case "string_type":
            return _("it must be text, in quotation marks.")
        case "greater_than_equal":
            return _("it must be at least {least:,g}.", least=limits["ge"])
        case "less_than_equal":
            return _("it must be at most {most:,.0f}.", most=limits["le"])
    return _("it must be a whole number.") if fault["type"].startswith("int") else _("it must be a number.")


def read_scenarios(source: Source) -> tuple[Scenario, ...]:
    """Those of a TOML file that has a `[[scenarios]]` table for each."""
    try:
        tables = tomllib.loads(decode(read_bytes(source))[0]).get("scenarios")
    except tomllib.TOMLDecodeError as error:
        raise InputError(_("The scenarios file cannot be read: {reason}.", reason=str(error))) from error
    if not (tables and isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InputError(_("The scenarios file needs a line [[scenarios]] above each scenario."))
    return tuple(map(scenario_from, tables))


def write_scenarios(scenarios: Iterable[Scenario]) -> str:
    return "\n".join(f"[[scenarios]]\n{tomli_w.dumps(each.model_dump(exclude_defaults=True))}" for each in scenarios)
