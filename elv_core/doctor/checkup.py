"""Every check, in order. None needs another to have passed."""

from collections.abc import Callable, Iterator

from elv_core.doctor import machine, phones, records, solvers
from elv_core.doctor.finding import Finding
from elv_core.errors import ElvError
from elv_core.language import _

# A check gives words when all is well, and raises words that say how to mend it when not.
_CHECKS: tuple[tuple[str, Callable[[], str]], ...] = (
    (_("Program"), machine.program),
    (_("Solvers"), solvers.tried),
    (_("Postal codes"), machine.postal_codes),
    (_("Workbooks"), machine.workbooks),
    (_("Folder"), records.folder),
    (_("Saved work"), records.saved_work),
    (_("Backups"), records.backups),
    (_("Roads"), machine.roads),
    (_("Phones"), phones.reach),
)


def checkup() -> Iterator[Finding]:
    for subject, check in _CHECKS:
        try:
            yield Finding(subject, check())
        except ElvError as error:
            yield Finding(subject, error.text, is_sound=False)
        except (OSError, ImportError) as error:
            yield Finding(subject, _("This cannot be checked: {reason}", reason=str(error)), is_sound=False)
