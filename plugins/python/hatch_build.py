"""Builds the native part of the wheel: the plugin's library and the two commands.

The wheel holds no SCIP. All three files leave SCIP's symbols undefined, and get PySCIPOpt's when they
are loaded.
"""

import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeBuild(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise SystemExit("scip-pci cannot be installed as editable: use `pip install .`")
        for tool in ("cargo", "make"):
            if not shutil.which(tool):
                raise SystemExit(f"building scip-pci needs Rust and make, but `{tool}` is not on the PATH")
        # Lives as long as the hook, and so until the wheel is written.
        self._stage = tempfile.TemporaryDirectory()
        stage = Path(self._stage.name)
        subprocess.run(["make", "wheel-files", f"STAGE={stage}"], cwd=self.root, check=True)
        for command in (stage / "bin").iterdir():
            unlink_scip(command)
        build_data["force_include"][str(stage)] = "scip_pci"
        build_data["pure_python"] = False
        # Nothing here uses Python's C API. `make wheel` has auditwheel find the manylinux tag.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")


def unlink_scip(command: Path) -> None:
    """Removes the name and the folder of the SCIP that the command was linked to."""
    needed = subprocess.check_output(["patchelf", "--print-needed", command], text=True).split()
    for library in needed:
        if library.startswith("libscip"):
            subprocess.run(["patchelf", "--remove-needed", library, command], check=True)
    subprocess.run(["patchelf", "--remove-rpath", command], check=True)
