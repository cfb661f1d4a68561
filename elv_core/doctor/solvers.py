"""Each native solver, run once in a process of its own: a library that does not suit the system may crash.

Set-up runs this module as a script.
"""

import os
import subprocess
import sys

from elv_core.doctor.windows_runtime import runtime_fault
from elv_core.errors import SolverError
from elv_core.folders import CODE_FOLDER
from elv_core.language import _, joined

# The default method runs Numba's kernels and HiGHS; the thesis's MILP runs PuLP and HiGHS's integer solver.
_TRIAL = """
from elv_core import plan_day, read_list
from elv_core.folders import DATA_FOLDER
cars = read_list(DATA_FOLDER / "days" / "J-1.csv").cars
for method in ("best", "milp"):
    plan_day(cars, method=method, time_limit=30)
"""


def tried() -> str:
    environment = {**os.environ, "PYTHONPATH": str(CODE_FOLDER), "PYTHONIOENCODING": "utf-8"}
    trial = subprocess.run(
        [sys.executable, "-P", "-c", _TRIAL], env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )
    if trial.returncode == 0:
        return _("Each planned a sample day.")
    if last_words := trial.stderr.strip().splitlines():
        failure = _('A solver failed, and said "{reason}".', reason=last_words[-1])
    else:
        failure = _("A solver crashed, with the status {status}.", status=trial.returncode)
    reinstall = _('Install the libraries in "{folder}" again: in a clone, delete that folder.', folder=sys.prefix)
    raise SolverError(joined([failure, runtime_fault() or reinstall], by="spaces"))


if __name__ == "__main__":
    try:
        tried()
    except SolverError as error:
        sys.exit(str(error))
