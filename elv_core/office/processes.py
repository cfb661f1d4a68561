"""Naming a process in the saved work, so that another can tell whether it died with its job half done."""

import psutil


def this_process() -> str:
    return _name_of(psutil.Process())


def is_alive(name: str) -> bool:
    try:
        process = psutil.Process(int(name.partition("@")[0]))
        return _name_of(process) == name and process.status() != psutil.STATUS_ZOMBIE
    except (ValueError, OverflowError, psutil.Error):
        return False


def _name_of(process: psutil.Process) -> str:
    """Its number is given out again once it has ended, so its start is part of its name."""
    return f"{process.pid}@{process.create_time():.0f}"
