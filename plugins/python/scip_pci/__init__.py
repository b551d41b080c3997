"""Partition cover inequalities for PySCIPOpt.

    model = pyscipopt.Model()
    scip_pci.include(model, preset="auto")

The separator runs natively in PySCIPOpt's own SCIP. Its parameters are under `separating/pci/`.
"""

import ctypes
from dataclasses import dataclass
from typing import Literal, get_args

import pyscipopt

from . import _native
from ._native import Error, VersionError

__all__ = ["Error", "Preset", "Statistics", "VersionError", "include", "set_preset", "statistics"]

Preset = Literal["off", "paper", "default", "network", "auto"]


@dataclass(frozen=True)
class Statistics:
    """What the separator and the level model did in the current or last solve."""

    seconds: float
    """The time spent in them."""
    calls: int
    """The rounds of cuts that they ran."""
    applied: int
    """How often one of their cuts entered an LP."""
    found: dict[str, int]
    """The cuts found, by family. Those of the level model are under `level`."""
    knapsack_rows: int
    """The rows that it could use."""
    network_rows: int
    """Those of them that are nodes of a network."""
    skipped_rows: int
    """The rows longer than `separating/pci/maxrowlength`."""
    check_failures: int
    """The cuts that removed the solution in `separating/pci/checksol`."""


def include(model: pyscipopt.Model, preset: Preset = "default") -> None:
    """Adds the separator to a model, before or after its problem is built.

    Raises `Error` if it is included already or solving has started, and `VersionError` if
    PySCIPOpt's SCIP is not SCIP 10.
    """
    _check_preset(preset)
    _native.call("SCIPincludeSepaPci", model)
    set_preset(model, preset)


def set_preset(model: pyscipopt.Model, preset: Preset) -> None:
    """Applies a preset in place of the one before, and resets the separator's other parameters."""
    _check_preset(preset)
    _native.call("SCIPsetPresetSepaPci", model, preset.encode())


def statistics(model: pyscipopt.Model) -> Statistics:
    """The separator's statistics. Raises `Error` if the model has no separator."""
    stats = _native.Stats()
    _native.call("SCIPgetStatsSepaPci", model, ctypes.byref(stats))
    return Statistics(
        seconds=stats.seconds,
        calls=stats.calls,
        applied=stats.applied,
        found=dict(zip(_native.FAMILIES, stats.found, strict=False)),
        knapsack_rows=stats.knapsackrows,
        network_rows=stats.networkrows,
        skipped_rows=stats.skippedrows,
        check_failures=stats.checkfailures,
    )


def _check_preset(preset: str) -> None:
    if preset not in get_args(Preset):
        raise ValueError(f"unknown preset {preset!r}: expected one of {', '.join(get_args(Preset))}")
