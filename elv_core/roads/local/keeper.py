"""Runs a program for as long as its own standard input stays open, and ends with the program's status.

The system closes that pipe however the parent ends, so that even a killed dashboard leaves no road server behind.
It is run as a script, and imports nothing of the project, to stay small.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG = 1
_JOB_LIMITS, _KILL_ON_JOB_CLOSE = 9, 0x2000


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    """Where the system can, it also ends the program if this keeper is killed."""
    if sys.platform == "linux":
        prctl = ctypes.CDLL(None).prctl
        return subprocess.Popen(
            command, stdin=subprocess.DEVNULL, preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        )
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job, this_process = ctypes.c_void_p(kernel.CreateJobObjectW(None, None)), ctypes.c_void_p(-1)
        limits = (ctypes.c_uint32 * 36)(0, 0, 0, 0, _KILL_ON_JOB_CLOSE)  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
        kernel.SetInformationJobObject(job, _JOB_LIMITS, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, this_process)
    return subprocess.Popen(command, stdin=subprocess.DEVNULL)


def main(command: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    try:
        program = _start(command)
    except OSError as error:
        sys.exit(f"{command[0]}: {error.strerror}")

    def end_with_parent() -> None:
        os.read(0, 1)
        program.kill()

    threading.Thread(target=end_with_parent, daemon=True).start()
    sys.exit(0 if program.wait() == 0 else f"[status {program.returncode}]")


if __name__ == "__main__":
    main(sys.argv[1:])
