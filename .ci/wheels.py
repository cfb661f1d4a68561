"""Fail unless every library that users install has a wheel for each system and Python that run.py accepts."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from run import OLDEST_MACOS, PYTHONS, ROOT, SYSTEMS

TARGETS = {
    "win-amd64": "x86_64-pc-windows-msvc",
    "macos-arm64": "aarch64-apple-darwin",
    "linux-x86_64": "x86_64-manylinux_2_28",
    "linux-aarch64": "aarch64-manylinux_2_28",
}


def fault(system: str, python: str) -> str:
    """uv resolves for another system as that system would, with its own conditional requirements."""
    resolving = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary=:all:", "requirements.txt"]
    target = [f"--python-platform={TARGETS[system]}", f"--python-version={python}"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": f"{OLDEST_MACOS}.0"}
    done = subprocess.run([*resolving, *target], cwd=ROOT, env=environment, capture_output=True, text=True)
    return f"{system}, Python {python}: {done.stderr}" if done.returncode else ""


if __name__ == "__main__":
    with ThreadPoolExecutor(4) as pool:
        faults = "".join(pool.map(lambda pair: fault(*pair), product(SYSTEMS, PYTHONS)))
    sys.exit(faults or 0)
