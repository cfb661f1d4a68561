"""The file that takes tracebacks, so that no user has to read one."""

import logging
from pathlib import Path

from elv_core import folders


def log_path() -> Path:
    return folders.home() / "elv.log"


def log_failures_of(*loggers: str) -> None:
    """Send what these loggers say to the log file, and nowhere else."""
    handler = logging.FileHandler(log_path(), encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    for logger in map(logging.getLogger, loggers):
        logger.handlers = [handler]
        logger.propagate = False
