"""Loads the plugin into PySCIPOpt's SCIP and calls the functions of `sepa_pci.h`."""

import ctypes
import functools
import importlib.metadata
import os
from pathlib import Path

import pyscipopt
import pyscipopt.scip

SCIP_MAJOR_VERSION = 10
FAMILIES = ("CI", "2PCI", "3PCI", "nPCI", "MMEpPCI", "MMEp+1PCI", "exact2PCI", "hull", "level", "forest")

_OKAY = 1
_CAUSES = {
    -8: "the separator must be included before presolving or solving starts",
    -9: "the separator is already included in this model",
    -11: "the separator is not included in this model: call scip_pci.include first",
}


class Error(RuntimeError):
    """The separator could not do what was asked."""


class InputError(Error, ValueError):
    """A file or an argument cannot be used."""


class VersionError(Error):
    """PySCIPOpt's SCIP has another major version than the separator was built for."""


class Stats(ctypes.Structure):
    """`SCIP_PCISTATS`."""

    _fields_ = (
        ("seconds", ctypes.c_double),
        ("calls", ctypes.c_longlong),
        ("applied", ctypes.c_longlong),
        ("knapsackrows", ctypes.c_longlong),
        ("networkrows", ctypes.c_longlong),
        ("skippedrows", ctypes.c_longlong),
        ("checkfailures", ctypes.c_longlong),
        ("found", ctypes.c_longlong * 16),
    )


def call(function: str, model: pyscipopt.Model, *arguments: object) -> None:
    """Calls a function of the plugin on the model's SCIP, and raises if it fails."""
    if not isinstance(model, pyscipopt.Model):
        raise TypeError(f"expected a pyscipopt.Model, not {type(model).__name__}")
    try:
        # True would hand the SCIP's ownership over.
        capsule = model.to_ptr(False)
    except ValueError as error:
        raise Error("the model has no SCIP: it was freed") from error
    check_version(model)
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = signature(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"scip")
    retcode = getattr(_library(), function)(ctypes.c_void_p(address), *arguments)
    if retcode != _OKAY:
        raise Error(_CAUSES.get(retcode, f"{function} failed with SCIP's return code {retcode}"))


def check_version(model: pyscipopt.Model) -> None:
    """Raises `VersionError` unless the plugin suits the model's SCIP."""
    # Before loading, since another SCIP may lack symbols that the library needs.
    running = model.version()
    if int(running) != SCIP_MAJOR_VERSION:
        raise VersionError(
            f"scip_pci was built for SCIP {SCIP_MAJOR_VERSION}, "
            f"but PySCIPOpt {importlib.metadata.version('pyscipopt')} runs SCIP {running}"
        )


@functools.cache
def _library() -> ctypes.PyDLL:
    # The library leaves SCIP's symbols undefined. Making those of PySCIPOpt's private SCIP visible
    # binds it to that one, and no second SCIP enters the process.
    ctypes.CDLL(pyscipopt.scip.__file__, mode=os.RTLD_NOLOAD | os.RTLD_GLOBAL)
    # PyDLL keeps the interpreter's lock, which PySCIPOpt's message callbacks may need.
    return ctypes.PyDLL(str(Path(__file__).with_name("libscip_pci.so")))
