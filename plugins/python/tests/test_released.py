"""The names that the release of commit 6d7c7ad offered, as its frozen files list them."""

import dataclasses
import importlib
import inspect
import json
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

FILES = Path(__file__).parents[3] / "tests/released/6d7c7ad/files"
NAMES = json.loads((FILES / "python.json").read_text())


def assert_takes(function, released):
    """Each released parameter keeps its name, place and default, and no new one is required."""
    today = inspect.signature(function).parameters
    for position, (name, kind, *default) in enumerate(released):
        assert today[name].kind.name in (kind, "POSITIONAL_OR_KEYWORD"), name
        assert kind == "KEYWORD_ONLY" or list(today)[position] == name
        assert default in ([], [today[name].default]), name
    inspect.signature(function).bind(**{name: None for name, _, *default in released if not default})


@pytest.mark.parametrize(("module", "name"), [(module, name) for module in NAMES for name in NAMES[module]])
def test_a_released_name_keeps_its_form(module, name):
    if module == "scip_pci.dask":
        pytest.importorskip("distributed")
    package = importlib.import_module(module)
    assert name in package.__all__
    today = getattr(package, name)
    match NAMES[module][name]:
        case {"parameters": parameters}:
            assert_takes(today, parameters)
        case {"fields": fields}:
            assert set(fields) <= {field.name for field in dataclasses.fields(today)}
        case {"bases": bases}:
            assert set(bases) <= {base.__name__ for base in today.__mro__}
        case released:
            assert set(released["values"]) <= set(typing.get_args(today))


def test_the_released_flags_of_dask_exist():
    pytest.importorskip("distributed")
    usage = subprocess.check_output([sys.executable, "-m", "scip_pci.dask", "--help"], text=True)
    assert set((FILES / "dask-flags.txt").read_text().split()) <= set(re.findall(r"--?[\w-]+", usage))
