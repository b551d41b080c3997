"""Measures what a solve through each modelling layer takes, against `scip-pci solve` on the same files.

The target: at most 1.5 times the command's time, plus the layer's own start-up. Start-up is the same
call with a time limit of 0, which builds the model and hands it over. Imports count in neither.
Each figure is the sum over the files of the median wall time. Run it on a quiet machine:

    make wheel
    python3 -m venv target/layers && . target/layers/bin/activate
    pip install dist/*.whl -r examples/layers/requirements.txt
    python benches/layers.py instances/15x15-*.txt
"""

import argparse
import contextlib
import functools
import importlib
import json
import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

TARGET = 1.5
EXAMPLES = Path(__file__).parents[1] / "examples/layers"
TIME_LIMIT = 600.0


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """Drops SCIP's log and the layers' warnings, also those that do not pass through Python."""
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with open(os.devnull, "w") as nowhere:
        for descriptor in saved:
            os.dup2(nowhere.fileno(), descriptor)
    try:
        yield
    finally:
        sys.stdout.flush()
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)


def timed(job: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The median time after one run to warm up, and that run's result."""
    times = []
    with silence():
        result = job()
        for _ in range(repeats):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
    return statistics.median(times), result


def by_command(file: Path) -> float:
    return float(json.loads(subprocess.check_output(["scip-pci", "solve", file, "--json"]))["objective"])


def start_only(solve: Callable[[Any, float], Any], network: Any) -> None:
    # cvxpy and linopy raise at a limit without a solution.
    with contextlib.suppress(importlib.import_module("cvxpy").SolverError, Warning):
        solve(network, 0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, help="as `scip-pci generate` writes them")
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    sys.path.insert(0, str(EXAMPLES))
    networks = [importlib.import_module("transport").read(file) for file in args.files]

    runs = [timed(functools.partial(by_command, file), args.repeats) for file in args.files]
    command = sum(seconds for seconds, _ in runs)
    print(f"`scip-pci solve` takes {command:.3f} s for {len(runs)} files.\n")
    print("| Route | Whole (s) | Start-up (s) | The rest, against the command | Target |")
    print("| --- | --- | --- | --- | --- |", flush=True)
    for route in sorted(path.stem for path in EXAMPLES.glob("*_scip*.py")):
        solve = importlib.import_module(route).solve
        whole = start_up = 0.0
        for file, network, (_, optimum) in zip(args.files, networks, runs, strict=True):
            seconds, answer = timed(functools.partial(solve, network, TIME_LIMIT), args.repeats)
            if answer.cost is None or not math.isclose(answer.cost, optimum, rel_tol=1e-6):
                raise SystemExit(f"{file}: {route} gives {answer.cost}, and the command {optimum}")
            whole += seconds
            start_up += timed(functools.partial(start_only, solve, network), args.repeats)[0]
        ratio = (whole - start_up) / command
        verdict = "met" if ratio <= TARGET else "missed"
        print(f"| `{route}` | {whole:.3f} | {start_up:.3f} | {ratio:.2f} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
