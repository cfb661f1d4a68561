"""What the system starts. It runs the command in the file that it is given, with that file's folder and variables.

It is run as a script and needs only the standard library, so that it works while .venv is being made again.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

_LONGEST_LOG_BYTES = 5_000_000


def main(file: Path) -> NoReturn:
    launch, log = json.loads(file.read_text(encoding="utf-8")), file.with_suffix(".log")
    is_long = log.exists() and log.stat().st_size > _LONGEST_LOG_BYTES
    os.environ.update(launch["variables"])
    with log.open("wb" if is_long else "ab") as output:
        if os.name != "posix":
            sys.exit(subprocess.call(launch["command"], cwd=launch["folder"], stdout=output, stderr=output))
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    os.chdir(launch["folder"])
    os.execv(launch["command"][0], launch["command"])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
