"""Sheets from xlsx, xls and ods files."""

import contextlib
import io
import json
import re
import subprocess
import sys
import threading
import time
import zipfile
import zlib
from pathlib import Path

import psutil

from elv_core.errors import InputError, Remark
from elv_core.intake.files.sheet import HIDDEN_ROWS, Sheet, filled_rows
from elv_core.intake.files.source import MEGABYTE
from elv_core.language import _
from elv_core.limits import MAX_UNPACKED_MB

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_READER = Path(__file__).with_name("workbook_process.py")
_MOST_SECONDS = 60
_WATCH_SECONDS = 0.01
_BASE_MEMORY = 256 * MEGABYTE
_MEMORY_A_BYTE = 8  # of the unpacked workbook

_FAILURES = {
    "password": _("The workbook has a password. Save a copy without one."),
    "damaged": _("The file is damaged, or is not a workbook. Open it in your spreadsheet and save it as xlsx or CSV."),
    "too large": _(
        "The workbook is damaged, or a sheet has a stray cell very far from the table (Ctrl+End leads to it). "
        "Delete that cell, or copy the table to a new workbook."
    ),
}
# What a reader of cells cannot see, though the person who saved the file does.
_UNSEEN = {
    re.compile(
        rb'<row [^>]*hidden="(?:1|true)"|<table:table-row [^>]*table:visibility="(?:collapse|filter)"'
    ): HIDDEN_ROWS,
    re.compile(rb"<strike(?: val=\"(?:1|true)\")? ?/>"): _(
        "The workbook has struck-out text. It is read like the rest."
    ),
    re.compile(rb'<c [^>]*t="e"|calcext:value-type="error"'): _(
        "The workbook has cells with errors, such as #N/A. They are read as empty."
    ),
    re.compile(rb'<c r="\w+"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'): _(
        "The workbook has formulas with no saved result. They are read as empty."
    ),
}


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(content: bytes, most_rows: int) -> list[Sheet]:
    """The sheets that are not hidden."""
    unpacked, remarks = _inspect(content) if content.startswith(_ZIP) else (4 * len(content), ())
    memory = _BASE_MEMORY + _MEMORY_A_BYTE * unpacked
    answer = json.loads(_run_reader([sys.executable, "-P", str(_READER), str(memory), str(most_rows)], content, memory))
    if "failure" in answer:
        raise InputError(_FAILURES[answer["failure"]])
    return [Sheet(name, filled_rows(rows, most_rows), remarks=remarks) for name, rows in answer["sheets"].items()]


def _run_reader(command: list[str], content: bytes, most_memory: int) -> bytes:
    done = threading.Event()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        watcher = threading.Thread(target=_watch, args=(reader.pid, most_memory, done), daemon=True)
        watcher.start()
        try:
            output = reader.communicate(content)[0]
        finally:
            done.set()
            watcher.join()
    if reader.returncode:
        raise InputError(_FAILURES["too large"])
    return output


def _watch(pid: int, most_memory: int, done: threading.Event) -> None:
    """Ends a reader that takes too much memory or time. Only on Linux can it limit its own memory."""
    deadline = time.monotonic() + _MOST_SECONDS
    with contextlib.suppress(psutil.Error):  # it has ended by itself
        launched = psutil.Process(pid)
        family = [launched]
        while not done.wait(_WATCH_SECONDS):
            if sys.platform == "win32" and len(family) == 1:  # where a virtual environment's python is a launcher
                family += launched.children()
            if time.monotonic() > deadline or sum(one.memory_info().rss for one in family) > most_memory:
                for one in reversed(family):
                    one.kill()


def _inspect(content: bytes) -> tuple[int, tuple[Remark, ...]]:
    """The unpacked size, and warnings about whatever the cells do not show."""
    found: set[str] = set()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
            if unpacked > MAX_UNPACKED_MB * MEGABYTE:
                raise InputError(
                    _(
                        "Unpacked, the workbook is larger than the limit of {most} MB. "
                        "Copy the rows that you need to a new one.",
                        most=MAX_UNPACKED_MB,
                    )
                )
            # Reading every part to its end also catches one that understates its size: its checksum fails.
            for part in archive.infolist():
                with archive.open(part) as file:
                    while piece := file.read(4 * MEGABYTE):
                        found.update(message for sign, message in _UNSEEN.items() if sign.search(piece))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(_FAILURES["damaged"]) from error
    return unpacked, tuple(Remark(message) for message in sorted(found))
