"""The git commit, package versions and machine that go in a record."""

import os
import platform
import re
import resource
import subprocess
import sys
import time
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from textdsge import __version__
from textdsge.storage import bundle_root

# Import name to distribution, for the libraries whose version can move a result.
_LIBRARIES = {"Stemmer": "PyStemmer", "python_calamine": "python-calamine"} | {
    name: name
    for name in (
        *("numpy", "scipy", "pandas", "numba", "llvmlite", "lark", "gensim", "arviz"),
        *("xarray", "h5netcdf", "pyarrow", "pypdfium2", "matplotlib", "jinja2"),
    )
}


def versions() -> dict[str, str]:
    """Of Python, textdsge and the libraries that this process has loaded."""
    loaded = [library for module, library in _LIBRARIES.items() if module in sys.modules]
    own = {"python": platform.python_version(), "textdsge": __version__}
    return own | {library: metadata.version(library) for library in sorted(loaded)}


def machine() -> dict[str, Any]:
    """The kind of computer, never its name, and what this process has used of it."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor(),
        "cores": os.cpu_count(),
        "processor_seconds": round(time.process_time(), 1),
        "peak_memory_mb": peak // (2**20 if sys.platform == "darwin" else 2**10),
    }


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor()


def git_state() -> dict[str, Any]:
    """The checkout's commit, and whether tracked files differ from it. A wheel has neither."""
    if (bundle_root() / ".git").exists():
        try:
            return {"commit": _git("rev-parse", "HEAD"), "dirty": bool(_git("status", "-suno"))}
        except (OSError, subprocess.CalledProcessError):
            pass
    return {"commit": None, "dirty": None}


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(bundle_root()), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
