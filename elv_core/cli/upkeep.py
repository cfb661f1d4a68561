"""`elv backup`, `elv restore` and `elv doctor`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from elv_core.cli.terminal import StatusLine, tell
from elv_core.doctor.checkup import checkup
from elv_core.errors import ElvError
from elv_core.folders import DATABASE_NAME, home
from elv_core.language import _, ngettext
from elv_core.storage.backups import restoring
from elv_core.storage.backups.copying import back_up


def backup(file: Annotated[Path, Argument(metavar="FILE", help=_("The file to write."))]) -> None:
    back_up(home() / DATABASE_NAME, file)
    tell(_('The saved work is backed up in "{file}", and the copy is verified.', file=str(file)))


def restore(
    file: Annotated[Path, Argument(metavar="FILE", help=_("A backup, from this release or an earlier one."))],
) -> None:
    kept = restoring.restore(file, home())
    tell(_('The saved work is now that of "{file}". If the dashboard is running, start it again.', file=str(file)))
    if kept:
        tell(_('What it replaced is kept in "{file}".', file=str(kept)))


def doctor() -> None:
    with StatusLine() as status:
        status.show(_("Checking, which takes a minute the first time"))
        findings = list(checkup())
    for finding in findings:
        if finding.is_sound:
            print(_("ok      {subject}: {words}", subject=finding.subject, words=finding.words))
        else:
            print(_("FAILED  {subject}: {words}", subject=finding.subject, words=finding.words))
    if faults := sum(not finding.is_sound for finding in findings):
        raise ElvError(ngettext("{count} check failed.", "{count} checks failed.", faults))
