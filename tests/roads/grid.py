"""A generated street grid, and a real OSRM that serves it through `elv roads serve`."""

import os
import subprocess
import sys
from contextlib import contextmanager
from itertools import product

import pytest

from elv_core.folders import APP_FOLDER
from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Travel, Truck, Yard
from elv_core.roads.local.programs import is_installed
from tests.days import car
from tests.ports import free_port

SOUTH, WEST, STEP, SIZE = 45.5, -73.8, 0.004, 12
ONE_WAY_ROW = 3  # eastward only
ISLAND = 40  # the row and column of a square of streets that no bridge reaches

needs_osrm = pytest.mark.skipif(
    "ELV_OSRM_BINARIES" not in os.environ or not is_installed(),
    reason="OSRM's programs are absent: install them as .ci/run does, and set ELV_OSRM_BINARIES",
)


def corner(row, column):
    return Place(round(SOUTH + row * STEP, 6), round(WEST + column * STEP, 6))


def on_a_street(start, end):
    """Whether the straight line between two (latitude, longitude) points runs along one street."""
    cells = [((latitude - SOUTH) / STEP, (longitude - WEST) / STEP) for latitude, longitude in (start, end)]
    return any(abs(a - b) < 0.01 and abs(a - round(a)) < 0.01 for a, b in zip(*cells, strict=True))


def write_grid(path, size=SIZE):
    mainland, island = range(size), range(ISLAND, ISLAND + 2)
    nodes, ways = [], []
    for lines in (mainland, island):
        for row, column in product(lines, lines):
            place = corner(row, column)
            nodes.append(f'<node id="{_id(row, column)}" lat="{place.latitude}" lon="{place.longitude}"/>')
        for line in lines:
            ways.append(([_id(line, column) for column in lines], line == ONE_WAY_ROW))
            ways.append(([_id(row, line) for row in lines], False))
    streets = [
        f'<way id="{number}">' + "".join(f'<nd ref="{node}"/>' for node in way) + '<tag k="highway" v="residential"/>'
        f'<tag k="oneway" v="{"yes" if one_way else "no"}"/></way>'
        for number, (way, one_way) in enumerate(ways, 1)
    ]
    path.write_text("\n".join(['<osm version="0.6">', *nodes, *streets, "</osm>"]))
    return path


def _id(row, column):
    return 1 + 100 * row + column


@contextmanager
def serving(extract, home, port=None):
    """The command's process, once it says that it is ready, with its `url` and the lines that it has `said`."""
    port = port or free_port()
    command = [sys.executable, "-c", "from elv_core.cli import main; main()", "roads", "serve", extract, "--port", port]
    environment = {**os.environ, "ELV_HOME": str(home), "PYTHONUNBUFFERED": "1"}
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(list(map(str, command)), cwd=APP_FOLDER, env=environment, **output) as process:
        try:
            process.url, process.said = f"http://127.0.0.1:{port}", []
            while not any(process.url in line for line in process.said):
                process.said.append(process.stdout.readline())
                assert process.said[-1], process.said
            yield process
        finally:
            process.terminate()


def grid_settings(url, trucks=3):
    yard = Yard(name="Grid", latitude=corner(5, 5.5).latitude, longitude=corner(5, 5.5).longitude)
    fleet = [Truck(name=f"T{number}", trip_cost=10) for number in range(1, trucks + 1)]
    return Settings(yards=[yard], trucks=fleet, travel=Travel(source="osrm", osrm_url=url))


def grid_cars(count):
    """Each half way along a block of its own, so that no two share a place."""
    blocks = [block for block in product(range(SIZE), range(SIZE - 1)) if block != (5, 5)]
    return [car(f"D{row}-{column}", place=corner(row, column + 0.5)) for row, column in blocks[:count]]
