"""Solves a network that is given as tables, by the command `scip-pci solve`."""

import html
import json
import os
import re
import signal
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import _scip_pci_commands

from ._native import Error, InputError
from ._tables import Table, as_files

_Path = str | os.PathLike[str]
_BAD_INPUT = 2
# These are the columns of a plan that has no rows.
_COLUMNS = {
    "lanes": ["from", "to", "amount", "unit cost", "fixed cost", "cost"],
    "sites": ["name", "load", "capacity", "opening cost", "handling cost", "shortage", "cost"],
}


@dataclass(frozen=True, eq=False)
class Plan:
    """The result of `plan`. A notebook shows it as a picture."""

    status: str
    """`optimal`, `infeasible`, `gaplimit`, `timelimit`, `userinterrupt` or another of SCIP's limits."""
    cost: float | None
    """The total cost, if there is a plan."""
    gap: float | None
    """The share of the cost that a better plan could save at most. It is 0 for an optimal one."""
    lanes: Any = field(repr=False)
    """The lanes in use: a pandas data frame, or a list of dicts if pandas is not installed."""
    sites: Any = field(repr=False)
    """The sites opened and the shortages, in the same form."""
    warnings: list[str]
    """What may be wrong in the tables, and the reasons if there is no plan."""
    svg: str | None = field(repr=False)
    """The map or the stages of the plan, if there is one."""

    def _repr_svg_(self) -> str | None:
        return self.svg

    def _repr_html_(self) -> str | None:
        if self.svg is not None:
            return None
        lines = [f"There is no plan (status {self.status}).", *self.warnings]
        return "".join(f"<p>{html.escape(line)}</p>" for line in lines)


def plan(
    lanes: Table = None,
    sites: Table = None,
    *,
    cost_per_km: float | None = None,
    gap: float | str | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    save: _Path | Sequence[_Path] = (),
) -> Plan:
    """Finds the cheapest plan for a network of lanes and sites.

    Each table is a data frame, a list of dicts or a path, in any layout that `scip-pci solve` reads. `lanes`
    may also be a matrix of costs, or a workbook with all tables. Either argument may be a list of tables, or
    a dict whose keys say what each holds, such as `{"unit cost": a, "fixed cost": b}`.

    With `cost_per_km`, the sites' `latitude` and `longitude` give the lanes that are not listed. `gap` (0.01
    or "1%") and `time_limit` (seconds) stop the solve early, and so does Ctrl-C. `save` names files for the
    plan: .csv, .xlsx, .geojson or .svg. `decimal` and `encoding` are the command's flags.

    Raises `InputError` for tables or arguments that cannot be used. Its message counts the header as row 1.
    Each of the result's `warnings` is also issued as a `UserWarning`.
    """
    if lanes is None and sites is None:
        raise TypeError("plan needs the lanes, or the sites and cost_per_km")
    saved = [Path(path) for path in ([save] if isinstance(save, str | os.PathLike) else save)]
    pictures = [path for path in saved if path.suffix.lower() == ".svg"]
    options = {"cost-per-km": cost_per_km, "gap": gap, "time-limit": time_limit, "threads": threads}
    reading = {"decimal": decimal, "encoding": encoding}
    arguments = [f"--{name}={value}" for name, value in (options | reading).items() if value is not None]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        given = [(lanes, "lanes"), (sites, "sites")]
        main, *others = [as_files(table, name, folder) for table, name in given if table is not None]
        if not main:
            raise InputError("the list of tables is empty")
        picture = folder / "plan.svg"
        arguments += [f"--plan={path}" for path in saved if path not in pictures]
        arguments += [f"--plot={path}" for path in (picture, *pictures)]
        arguments += [f"--sites={path}" for paths in others for path in paths]
        result = _solve([*arguments, "--", *main], scratch)
        svg = picture.read_text(encoding="utf-8") if picture.exists() else None
    # The picture is ours, so only files that the user asked for are worth a word.
    messages = [own for own in result["warnings"] if saved or not own.endswith("so no plan was written.")]
    for message in messages:
        warnings.warn(message, stacklevel=2)
    tables = {name: _frame((result["plan"] or {}).get(name, []), name) for name in _COLUMNS}
    return Plan(result["status"], result["objective"], result["gap"], warnings=messages, svg=svg, **tables)


def _solve(arguments: list[str], scratch: str) -> Any:
    """Runs the command, and returns its JSON. Its messages call the tables in `scratch` by their names."""
    try:
        path, environment = _scip_pci_commands.locate("scip-pci")
        process = subprocess.Popen(
            [path, "solve", "--json", "--quiet", *arguments],
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        )
    except (ImportError, OSError) as error:
        raise Error(f"cannot start scip-pci: {error}") from error
    with process:
        try:
            try:
                output, errors = process.communicate()
            except KeyboardInterrupt:
                process.send_signal(signal.SIGINT)
                output, errors = process.communicate()
                if not output:
                    raise
        finally:
            process.kill()
    table = re.compile(re.escape(scratch) + r"/\d+/([^/\n]*?)\.csv")
    if process.returncode == 0:
        return json.loads(table.sub(r"\1", output))
    cause = table.sub(r"\1", errors.partition("error: ")[2].partition("\n\nFor more")[0].strip())
    if process.returncode == _BAD_INPUT:
        raise InputError(cause)
    raise Error(cause or f"scip-pci ended with exit status {process.returncode}")


def _frame(rows: list[dict[str, Any]], name: str) -> Any:
    try:
        import pandas
    except ImportError:
        return rows
    return pandas.DataFrame(rows, columns=list(rows[0]) if rows else _COLUMNS[name])
