"""The API's OpenAPI description, made from the same table and models that serve it."""

import re
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from elv_core import __version__
from elv_core.web.api.forms import Refusal
from elv_core.web.api.operations import OPERATIONS, Operation

_SUBJECTS: dict[str, dict[str, Any]] = {
    "car": {"description": "An id, a stock number or a VIN.", "schema": {"type": "string"}},
    "date": {"schema": {"type": "string", "format": "date"}},
}
_REFUSALS = {
    401: "The token is wrong or missing.",
    404: "There is no such car.",
    409: "Another change came first, or the plan is out of date or in the past.",
    413: "The body is too large.",
    422: "Bad input, with every fault by car and field.",
    429: "Too many requests. Wait for the seconds in Retry-After.",
    502: "The road service gave no usable answer.",
    503: "The planner is busy, or its saved work cannot be reached.",
}


@cache
def description() -> dict[str, Any]:
    models: set[type[BaseModel]] = {Refusal, *(model for one in OPERATIONS for model in (one.reply, one.body) if model)}
    in_order = sorted(models, key=lambda model: model.__name__)
    _names, schemas = models_json_schema(
        [(model, "validation") for model in in_order], ref_template="#/components/schemas/{model}"
    )
    paths: dict[str, dict[str, Any]] = {}
    for operation in OPERATIONS:
        paths.setdefault(f"/api{operation.path}", {})[operation.method.lower()] = _described(operation)
    return {
        "openapi": "3.1.0",
        "info": {"title": "ELV Planner", "version": __version__},
        "security": [{"token": []}],
        "paths": paths,
        "components": {"schemas": schemas["$defs"], "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }


def _described(operation: Operation) -> dict[str, Any]:
    in_path = [
        {"name": name, "in": "path", "required": True, **_SUBJECTS[name]}
        for name in re.findall(r"{(\w+)}", operation.path)
    ]
    fields = operation.query.model_json_schema()["properties"] if operation.query else {}
    in_query = [
        {"name": name, "in": "query", "description": field.get("description", ""), "schema": field["anyOf"][0]}
        for name, field in fields.items()
    ]
    refusals = {str(status): {"description": words, **_content(Refusal)} for status, words in _REFUSALS.items()}
    body = {"requestBody": _content(operation.body)} if operation.body else {}
    return {
        "operationId": operation.run.__name__,
        "summary": operation.run.__doc__,
        "parameters": [*in_path, *in_query],
        **body,
        "responses": {"200": {"description": "Done.", **_content(operation.reply)}, **refusals},
    }


def _content(model: type[BaseModel]) -> dict[str, Any]:
    return {"content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}}}}
