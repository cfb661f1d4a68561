"""`elv roads serve`: OSRM on a whole extract and a fixed port, for settings that name it by its address."""

import hashlib
import os
import shutil
import socket
from collections.abc import Callable
from pathlib import Path

from elv_core.errors import InputError, RoadError
from elv_core.language import _
from elv_core.roads.contract import Progress, quietly
from elv_core.roads.local import programs
from elv_core.roads.local.maps import RULES, roads_folder
from elv_core.roads.local.server import LOOPBACK, start_server
from elv_core.roads.osrm.cache import RoadCache

EXTRACT_ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz")


def serve(extract: Path, port: int, say: Callable[[str], None] = print, progress: Progress = quietly) -> None:
    """Prepare the extract unless that is done already, and answer requests until interrupted."""
    check_extract(extract)
    _check_free(port)
    programs.install(progress)
    network = _prepare(extract.resolve(), progress)
    _forget_other_maps(port, _edition(extract.resolve()))
    with start_server(network, port, roads_folder() / f"port-{port}.log") as server:
        say(_("The road server is ready at {url} (Ctrl+C stops it)", url=f"http://{LOOPBACK}:{port}"))
        if not server.succeeds():
            raise RoadError(_("The road server stopped by itself. {reason}", reason=server.last_words()))


def check_extract(extract: Path) -> None:
    if not extract.is_file():
        raise InputError(_("There is no file {file}.", file=str(extract)))
    if not extract.name.endswith(EXTRACT_ENDINGS):
        raise InputError(
            _("{file} is not an OpenStreetMap extract. Name a file that ends in .osm.pbf or .osm.", file=str(extract))
        )


def _prepare(extract: Path, progress: Progress) -> Path:
    """The routing network of the extract, built under ELV_HOME so that the extract's own folder stays clean."""
    folder = roads_folder() / f"map-{hashlib.sha256(os.fsencode(extract)).hexdigest()[:12]}"
    network, done = folder / "region.osrm", folder / "prepared"
    if not _holds(done, _edition(extract)):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        programs.build_network(extract, network, extract.name, progress)
        done.write_bytes(_edition(extract))
    return network


def _edition(extract: Path) -> bytes:
    """Changes whenever the prepared network would."""
    status = extract.stat()
    return os.fsencode(f"{extract} {status.st_size} {status.st_mtime_ns} {programs.OSRM_VERSION} rules {RULES}")


def _forget_other_maps(port: int, edition: bytes) -> None:
    """Answers cached from this address are wrong once it serves another map."""
    served = roads_folder() / f"port-{port}.map"
    if not _holds(served, edition):
        for host in (LOOPBACK, "localhost"):
            RoadCache(f"http://{host}:{port}").forget()
        served.write_bytes(edition)


def _holds(file: Path, content: bytes) -> bool:
    return file.is_file() and file.read_bytes() == content


def _check_free(port: int) -> None:
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError as error:
        raise InputError(_("Port {port} is taken or not allowed. Choose another with --port.", port=port)) from error
