"""The bytes of an input, within the size limit."""

from pathlib import Path

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.limits import MAX_FILE_MB

Source = Path | str | bytes  # a path, or the content itself

MEGABYTE = 1024 * 1024


def read_bytes(source: Source) -> bytes:
    most = MAX_FILE_MB * MEGABYTE
    content = source if isinstance(source, bytes) else _start_of(Path(source), most + 1)
    if len(content) > most:
        raise InputError(
            _("The file is larger than the limit of {most} MB. Save only the rows that you need.", most=MAX_FILE_MB)
        )
    return content


def _start_of(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(
            _('The file "{path}" cannot be opened: {cause}.', path=str(path), cause=error.strerror)
        ) from error
