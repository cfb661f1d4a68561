"""What all charts share: colours, lines, and the reader's way of writing numbers and dates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
from babel import dates

from elv_core.language import current_language

# Colour-blind-safe, and legible on a light page and on a dark one.
BLUE, ORANGE, GREEN, GREY = "#2b8cc9", "#e0701f", "#1aa37a", "#757c88"
DOLLARS, SHARE = "$,.0f", ".0%"

Records = Sequence[Mapping[str, object]]


@dataclass(frozen=True)
class Chart:
    title: str
    spec: dict[str, Any]  # Vega-Lite, with no width
    hint: str = ""


def chart_of(records: Records) -> alt.Chart:
    return alt.Chart({"values": [{name: _datum(value) for name, value in each.items()} for each in records]})


def spec_of(chart: Any, height: int) -> dict[str, Any]:
    spec: dict[str, Any] = chart.properties(height=height).to_dict(validate=False)  # validating is most of the time
    return spec | {"config": {"locale": _french()} if current_language() == "fr" else {}}


def colour_by(field: str, colours: Sequence[tuple[str, str]], records: Records) -> alt.Color:
    used = {str(record[field]) for record in records}
    shown = [(str(name), colour) for name, colour in colours if str(name) in used]
    scale = alt.Scale(domain=[name for name, _colour in shown], range=[colour for _name, colour in shown])
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(title=None, orient="top", labelLimit=260))


def lines(
    records: Records, x: alt.X, y_title: str, number_format: str, colours: Sequence[tuple[str, str]]
) -> dict[str, Any]:
    """One line for each `series` of the records' `value`."""
    y = alt.Y("value:Q", title=y_title).axis(format=number_format)
    tooltip = [alt.Tooltip("label:N", title=" "), alt.Tooltip("series:N", title="  ")]
    tooltip.append(alt.Tooltip("value:Q", title=y_title, format=number_format))
    chart = chart_of(records).mark_line(point=len(records) <= 200).encode(x, y, colour_by("series", colours, records))
    return spec_of(chart.encode(tooltip=tooltip), 360)


def _datum(value: object) -> object:
    return str(value) if isinstance(value, str) else value


def _french() -> dict[str, Any]:
    space = "\N{NO-BREAK SPACE}"
    number = {
        "decimal": ",",
        "thousands": space,
        "grouping": [3],
        "currency": ["", f"{space}$"],
        "percent": f"{space}%",
    }
    time: dict[str, Any] = {"dateTime": "%x %X", "date": "%Y-%m-%d", "time": "%H:%M:%S", "periods": ["", ""]}
    days, months = dates.get_day_names("wide", locale="fr_CA"), dates.get_month_names("abbreviated", locale="fr_CA")
    time["days"] = time["shortDays"] = [days[(6 + number) % 7] for number in range(7)]  # from Sunday
    time["months"] = time["shortMonths"] = [months[number] for number in range(1, 13)]
    return {"number": number, "time": time}
