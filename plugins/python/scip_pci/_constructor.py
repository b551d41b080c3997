"""Runs a hook at the end of `pyscipopt.Model.__init__`.

The class itself is changed. Putting a subclass in its place would miss every module that has imported
`Model` already and every subclass defined before, and would leave two classes for `isinstance`.
"""

import ctypes
import functools
import sys
import threading
from collections.abc import Callable

from pyscipopt import Model

from ._native import Error

Hook = Callable[[Model], None]

_IMMUTABLE = 1 << 8  # Py_TPFLAGS_IMMUTABLETYPE


class _TypeObject(ctypes.Structure):
    """The fields of CPython's `PyTypeObject` that are needed here."""

    _fields_ = (
        ("header", ctypes.c_byte * object.__basicsize__),
        ("before_flags", ctypes.c_void_p * 19),
        ("tp_flags", ctypes.c_ulong),
        ("before_mro", ctypes.c_void_p * 21),
        ("tp_mro", ctypes.c_void_p),
        ("before_vectorcall", ctypes.c_void_p * 6),
        ("tp_vectorcall", ctypes.c_void_p),
    )


_original = Model.__init__
_hook: Hook | None = None
_lock = threading.Lock()


def set_hook(hook: Hook | None) -> Hook | None:
    """Replaces the hook and returns the one before. Without one the class is as PySCIPOpt made it."""
    global _hook
    with _lock:
        wanted = _hooked if hook else _original
        if Model.__init__ is not wanted:
            _assign(wanted)
        before, _hook = _hook, hook
    return before


@functools.wraps(_original)
def _hooked(self: Model, *arguments: object, **keywords: object) -> None:
    _original(self, *arguments, **keywords)  # type: ignore[arg-type]
    if hook := _hook:
        hook(self)


@functools.cache
def _type_object() -> tuple[_TypeObject, int | None]:
    """The class as C sees it, and its first `tp_vectorcall`."""
    if sys.implementation.name == "cpython":
        fields = _TypeObject.from_address(id(Model))
        if (fields.tp_flags, fields.tp_mro) == (Model.__flags__, id(Model.__mro__)):
            return fields, fields.tp_vectorcall
    raise Error("scip_pci.enable does not know this Python's classes: call scip_pci.include on each model")


def _assign(constructor: object) -> None:
    fields, vectorcall = _type_object()
    # An extension type refuses assignment. With that flag lifted for a moment, Python itself updates
    # the slots and caches of the class and of its subclasses.
    immutable = fields.tp_flags & _IMMUTABLE
    fields.tp_flags &= ~_IMMUTABLE
    try:
        Model.__init__ = constructor  # type: ignore[method-assign, assignment]
    finally:
        fields.tp_flags |= immutable
    # Cython 3.3 gives the class this shortcut, which goes past `__init__`.
    fields.tp_vectorcall = vectorcall if constructor is _original else None
