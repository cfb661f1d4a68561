"""`elv roads setup` and `elv roads serve`."""

import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from elv_core.cli.options import Port
from elv_core.cli.terminal import StatusLine, tell
from elv_core.language import Text, _
from elv_core.roads.contract import Progress
from elv_core.roads.local import serve as whole_extract
from elv_core.roads.local.area import MOST_REACH_KM, USUAL_REACH_KM, Area
from elv_core.roads.local.maps import current_map
from elv_core.roads.local.needs import is_address, needs_of
from elv_core.roads.local.setup import MONTREAL_TIME_FACTOR, checked_source, set_up, usual_source
from elv_core.roads.osrm.addresses import USUAL_PORT
from elv_core.roads.postal import yard_place
from elv_core.storage import Store
from elv_core.storage.dealer_book import read_office_settings

_SOURCE = _("An OpenStreetMap extract. By default the last one used, or else Geofabrik's Quebec.")
_YARDS = _("Take the yards from this file, and not from the dashboard's settings.")
_REACH = _("How far around the yards the map reaches. By default as before, or else 80.")


def setup(
    source: Annotated[str, Argument(metavar="FILE_OR_URL", help=_SOURCE, show_default=False)] = "",
    settings_file: Annotated[Path | None, Option("--settings", metavar="F.toml", help=_YARDS)] = None,
    reach_km: Annotated[int | None, Option("--reach", metavar="KM", min=1, max=MOST_REACH_KM, help=_REACH)] = None,
) -> None:
    in_use, source, office = current_map(), checked_source(source or usual_source()), Store().load_settings()
    settings = read_office_settings(Store(), settings_file) if settings_file else office.value
    reach = reach_km or (in_use.area.reach_km if in_use else USUAL_REACH_KM)
    area = Area.around(map(yard_place, settings.yards), reach)
    if in_use and not (settings_file or office.version):  # nobody has named other yards since
        area = Area(in_use.area.yards, reach)
    needs = needs_of(source, reach).text
    tell(_("For a map the size of Quebec: {needs}", needs=needs) if is_address(source) else needs)
    with StatusLine() as line:
        local_map = set_up(source, area, _shown_on(line), tell)
    tell(_("Real roads are ready, in {folder}.", folder=str(local_map.folder)))
    if settings.travel.source != "local":
        tell(
            _(
                'To plan on them, press “Use real roads” on the dashboard, or write source = "local" under [travel] '
                "in a settings file. For Montreal's traffic, add time_factor = {factor}.",
                factor=str(MONTREAL_TIME_FACTOR),
            )
        )


def serve(
    extract: Annotated[Path, Argument(metavar="REGION.osm.pbf", help=_("An OpenStreetMap extract of your region."))],
    port: Port = USUAL_PORT,
) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), StatusLine() as line:
        whole_extract.serve(extract, port, tell, _shown_on(line))


def _shown_on(line: StatusLine) -> Progress:
    """On a terminal, one line that moves. In a log, a line for each step."""
    steps: set[object] = set()

    def progress(words: str, share: float) -> None:
        step = (words.message, words.fields.get("number")) if isinstance(words, Text) else words
        if sys.stderr.isatty():
            line.show(f"{share:4.0%} {words}")
        elif step not in steps:
            tell(words)
        steps.add(step)

    return progress
