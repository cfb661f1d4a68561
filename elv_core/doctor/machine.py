"""Checks of the program, and of the data, readers and roads that it relies on."""

import platform
import sys

from elv_core import __version__
from elv_core.errors import RoadError
from elv_core.folders import CODE_FOLDER
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.writing import list_workbook
from elv_core.language import _, joined
from elv_core.model.cars import Car
from elv_core.model.settings import Settings, Yard
from elv_core.roads.health import roads_health
from elv_core.roads.postal import yard_place
from elv_core.storage import Store
from elv_core.storage.failures import StorageError


def program() -> str:
    return _(
        'ELV Planner {release} is in "{folder}", and runs on Python {version} from "{python}".',
        release=__version__,
        folder=str(CODE_FOLDER),
        version=platform.python_version(),
        python=sys.executable,
    )


def postal_codes() -> str:
    yard_place(Yard())
    return _("They load, and {code} was found.", code=Yard().postal_code)


def workbooks() -> str:
    read_list(list_workbook([Car("A", 8 * 60, 12 * 60, postal_code=Yard().postal_code)]), needs_places=False)
    return _("One was written and read back.")


def roads() -> str:
    try:
        settings = Store().load_settings().value
    except StorageError:  # another check tells of that
        settings = Settings()
    health = roads_health(settings)
    if not health.sound:
        raise RoadError(joined([health.finding, health.remedy], by="spaces"))
    return health.finding
