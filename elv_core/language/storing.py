"""A text as JSON, in no language: its template and fields. A plain string stays as it is."""

import datetime
import numbers
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from elv_core.language.text import Message, Text


def stored(value: object) -> Any:
    if isinstance(value, Text):
        message = {name: part for name, part in vars(value.message).items() if part is not None}
        return {**message, "fields": {name: stored(field) for name, field in value.fields.items()}}
    if isinstance(value, list | tuple):
        return [stored(item) for item in value]
    if isinstance(value, datetime.date):
        return {"moment" if isinstance(value, datetime.datetime) else "date": value.isoformat()}
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return str(value)


def restored(data: Any) -> Any:
    match data:
        case {"template": template, "fields": fields}:
            message = Message(template, data.get("plural"), data.get("context"))
            return Text(message, {name: restored(field) for name, field in fields.items()})
        case {"moment": moment}:
            return datetime.datetime.fromisoformat(moment)
        case {"date": date}:
            return datetime.date.fromisoformat(date)
        case list():
            return tuple(map(restored, data))
    return data


# The type of a saved field that holds words for people.
StoredText = Annotated[str, PlainValidator(restored), PlainSerializer(stored)]
