"""Microsoft's Visual C++ runtime, which the native libraries load from Windows and do not bring with them."""

import os
import struct
import sys
from pathlib import Path

from elv_core.language import _

_OLDEST = (14, 40)  # code from a later compiler crashes at its first lock on an earlier runtime
_INSTALLER = "https://aka.ms/vs/17/release/vc_redist.x64.exe"
_VERSION_MARK = struct.pack("<II", 0xFEEF04BD, 0x10000)  # opens a program's VS_FIXEDFILEINFO


def runtime_fault() -> str | None:
    """What to install, if this is Windows and the runtime is missing or old."""
    library = Path(os.environ.get("SYSTEMROOT", "C:/Windows")) / "System32" / "msvcp140.dll"
    if not sys.platform.startswith("win"):
        return None
    if not library.is_file():
        return _("Microsoft's Visual C++ runtime is missing. Install it from {address}", address=_INSTALLER)
    if (version := _version_of(library)) and version < _OLDEST:
        return _(
            "Microsoft's Visual C++ runtime is too old, at version {version}. Install the latest from {address}",
            version=".".join(map(str, version)),
            address=_INSTALLER,
        )
    return None


def _version_of(library: Path) -> tuple[int, int] | None:
    after_mark = library.read_bytes().partition(_VERSION_MARK)[2]
    if len(after_mark) < 4:
        return None
    minor, major = struct.unpack_from("<HH", after_mark)
    return major, minor
