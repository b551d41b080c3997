"""Starts the wheel's commands on PySCIPOpt's SCIP.

They are native executables that leave SCIP's symbols undefined, because the name of its library changes
with each PySCIPOpt. This module stands outside `scip_pci` and imports next to nothing: importing
PySCIPOpt takes longer than a small solve.
"""

import os
import sys
from importlib.machinery import PathFinder

SCIP_MAJOR_VERSION = "10"


def scip_pci() -> None:
    _start("scip-pci")


def pciscip() -> None:
    _start("pciscip")


def locate(command: str) -> tuple[str, dict[str, str]]:
    """The command's executable, and the environment in which it finds SCIP."""
    folder, library = os.path.split(_bundled_scip() or _loaded_scip())
    version = library.partition(".so.")[2]
    if version and version.split(".")[0] != SCIP_MAJOR_VERSION:
        raise ImportError(f"built for SCIP {SCIP_MAJOR_VERSION}, but PySCIPOpt has SCIP {version}")
    environment = dict(os.environ)
    # Folder and name go separately, since LD_PRELOAD would split a path at its spaces.
    for name, value in (("LD_LIBRARY_PATH", folder), ("LD_PRELOAD", library)):
        environment[name] = ":".join(filter(None, (value, environment.get(name))))
    return os.path.join(os.path.dirname(__file__), "scip_pci", "bin", command), environment


def _start(command: str) -> None:
    try:
        path, environment = locate(command)
        os.execve(path, sys.argv, environment)
    except (ImportError, OSError) as error:
        sys.exit(f"{command}: cannot start on PySCIPOpt's SCIP: {error}")


def _bundled_scip() -> str | None:
    """The library that a PySCIPOpt wheel has beside its package."""
    package = PathFinder.find_spec("pyscipopt")
    if package is None or package.origin is None:
        return None
    folder = os.path.dirname(package.origin) + ".libs"
    names = os.listdir(folder) if os.path.isdir(folder) else []
    found = [name for name in names if name.startswith("libscip-")]
    return os.path.join(folder, found[0]) if len(found) == 1 else None


def _loaded_scip() -> str:
    """The library of any other PySCIPOpt, such as conda's."""
    import pyscipopt  # noqa: F401

    with open("/proc/self/maps", "rb") as maps:
        for line in maps:
            path = os.fsdecode(line.rstrip(b"\n").split(maxsplit=5)[-1])
            if os.path.basename(path).startswith(("libscip-", "libscip.")):
                return path
    raise ImportError("it is not a shared library")
