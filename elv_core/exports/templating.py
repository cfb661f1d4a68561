"""The one Jinja environment. It escapes every value, so that people's text stays text."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from elv_core.exports.itinerary import sentences
from elv_core.language import _, joined, language_tag, ngettext, pgettext
from elv_core.model import units

TEMPLATES = Path(__file__).parent / "templates"


def render(template: str, **values: object) -> str:
    """A file of `templates`, filled in. A whole page extends `page.html`, which brings its styles inside it."""
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    numbers = (units.clock, units.distance, units.dollars, units.duration, units.percent)
    about_a_car = (sentences.car_details, sentences.car_identity, sentences.closed_hours, sentences.whereabouts)
    others = (sentences.cars, sentences.dialled, sentences.period, sentences.place_on_truck, sentences.trips)
    for written in (*numbers, *about_a_car, *others, sentences.window):
        environment.filters[written.__name__] = written
    environment.globals.update(_=_, ngettext=ngettext, pgettext=pgettext, joined=joined, language=language_tag)
    return environment
