"""The two commands as the wheel installs them."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pyscipopt
import pytest

import scip_pci

SCRIPTS = Path(sysconfig.get_path("scripts"))
PYSCIPOPT = Path(pyscipopt.__file__).parent


def run(command, *arguments, **environment):
    """With no PATH, and so no Rust, compiler or other SCIP."""
    return subprocess.run([SCRIPTS / command, *arguments], env=environment, capture_output=True, text=True)


def loaded_scips(command, **environment):
    process = run(command, "--version", LD_DEBUG="files", **environment)
    assert process.returncode == 0, process.stderr
    started = [line.partition("calling init: ")[2] for line in process.stderr.splitlines()]
    return {Path(path) for path in started if Path(path).name.startswith(("libscip-", "libscip."))}


@pytest.mark.parametrize("command", ["scip-pci", "pciscip"])
def test_a_command_runs_on_pyscipopts_scip_alone(command):
    assert loaded_scips(command) == set(PYSCIPOPT.with_suffix(".libs").glob("libscip*"))


def test_both_commands_find_the_optimum(tmp_path):
    network, model = tmp_path / "network.txt", tmp_path / "a model.lp"
    assert run("scip-pci", "generate", "--sources", "6", "--sinks", "6", "--output", network).returncode == 0
    assert run("scip-pci", "convert", network, model).returncode == 0
    optimum = json.loads(run("scip-pci", "solve", model, "--preset", "off", "--json").stdout)["objective"]
    result = json.loads(run("scip-pci", "solve", model, "--json").stdout)
    assert (result["method"], result["objective"]) == ("levels", pytest.approx(optimum))
    log = run("pciscip", "-f", model).stdout
    assert "solving it on" in log
    assert float(log.split("objective value:")[1].split()[0]) == pytest.approx(optimum)


def test_exit_statuses_come_through():
    assert run("scip-pci", "solve", "absent.lp").returncode == 2
    assert run("pciscip", "absent", "-AMPL").returncode == 255


def test_a_pyscipopt_with_its_scip_elsewhere_is_asked(tmp_path):
    elsewhere = tmp_path / "a folder"
    shutil.copytree(PYSCIPOPT.with_suffix(".libs"), elsewhere)
    shutil.copytree(PYSCIPOPT, tmp_path / "pyscipopt")
    found = loaded_scips("pciscip", PYTHONPATH=str(tmp_path), LD_LIBRARY_PATH=str(elsewhere))
    assert found == set(elsewhere.glob("libscip*"))


def test_another_major_version_is_refused(tmp_path):
    for name in ("pyscipopt/__init__.py", "pyscipopt.libs/libscip-0.so.9.2"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).touch()
    process = run("pciscip", "--version", PYTHONPATH=str(tmp_path))
    assert (process.returncode, process.stdout) == (1, "")
    assert "built for SCIP 10, but PySCIPOpt has SCIP 9.2" in process.stderr


def test_a_missing_pyscipopt_is_named(tmp_path):
    shutil.copy(Path(scip_pci.__file__).parents[1] / "_scip_pci_commands.py", tmp_path)
    command = [sys.executable, "-S", SCRIPTS / "pciscip"]
    process = subprocess.run(command, env={"PYTHONPATH": os.fspath(tmp_path)}, capture_output=True, text=True)
    assert process.returncode == 1
    assert "No module named 'pyscipopt'" in process.stderr
