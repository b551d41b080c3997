"""`python -m scip_pci.dask`."""

import argparse
import contextlib
import json
import logging
import sys
from collections.abc import Iterator
from typing import Any

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from .._native import Error
from . import InputError, OutputError, solve
from ._worker import ignore_ctrl_c

_LOOPBACK = "127.0.0.1"
# A local cluster shares its cores with the solve, and has no dashboard to sample for.
_THRIFTY = {
    "distributed.worker.profile.enabled": False,
    "distributed.worker.memory.monitor-interval": "2s",
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
}

# The flags of `scip-pci solve` that concern the reading, each with what its value is called.
_READING = {"sites": "FILE", "format": "F", "decimal": "MARK", "encoding": "NAME", "cost_per_km": "C"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m scip_pci.dask",
        description="Spread the solve of a fixed-charge network or a location model over a Dask cluster. "
        "A model that `scip-pci inspect` leaves to SCIP runs on one worker. "
        "A cluster trusts everyone who can reach it.",
        epilog="Exit status: 0 when the job ran, 2 for bad input or usage, 1 for other failures.",
    )
    add, cluster = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("file", metavar="FILE", help="anything that scip-pci solve reads")
    cluster("--scheduler", metavar="ADDRESS", help="a running scheduler, such as tcp://host:8786")
    cluster("--workers", metavar="N", type=_count, help="start so many on this machine [default: one a core]")
    add("--time-limit", metavar="S", type=float, help="stop after this many seconds")
    add("--checkpoint", metavar="FILE", help="keep the solve's state there, and resume from it if it exists")
    add("--solution", metavar="FILE", help="write the best solution in SCIP's .sol format")
    for name, metavar in _READING.items():
        add(f"--{name.replace('_', '-')}", metavar=metavar, help="as for scip-pci solve")
    add("--quiet", action="store_true", help="show no progress")
    add("--json", action="store_true", help="print the result as one JSON object")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"expected a whole number, 1 or more, not {text!r}")
    return int(text)


@contextlib.contextmanager
def _connect(scheduler: str | None, workers: int | None) -> Iterator[Client]:
    if scheduler is not None:
        try:
            client = Client(scheduler)
        except ValueError as error:
            raise InputError(f"--scheduler {scheduler}: {error}") from error
        except OSError as error:
            raise Error(f"cannot reach the scheduler at {scheduler}: {error}") from error
        with client:
            yield client
        return
    dask.config.set(_THRIFTY)
    # A scheduler serves HTTP even without a dashboard, by default on every interface.
    cluster = LocalCluster(
        n_workers=workers or CPU_COUNT,
        threads_per_worker=1,
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )
    with cluster, Client(cluster) as client:
        client.run(ignore_ctrl_c, on_error="ignore")
        yield client


def _summary(result: dict[str, Any]) -> str:
    numbers = {
        key.replace("_", " "): result[key] for key in ("objective", "dual_bound", "root_bound", "nodes")
    }
    rows = {
        "status": result["status"],
        **{name: "-" if value is None else f"{value:.10g}" for name, value in numbers.items()},
        "seconds": f"{result['seconds']:.2f}",
        "method": result["method"],
    }
    return "\n".join(f"{name:<12}{value}" for name, value in rows.items())


def main() -> int:
    args = _parser().parse_args()
    text = json.dumps if args.json else _summary
    try:
        with _connect(args.scheduler, args.workers) as client:
            reading = {name: getattr(args, name) for name in _READING}
            result = solve(
                args.file,
                client,
                args.time_limit,
                args.checkpoint,
                solution_file=args.solution,
                progress=not args.quiet,
                **reading,
            )
            print(text(result), flush=True)
    except Error as error:
        if isinstance(error, OutputError):
            print(text(error.result))
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("error: interrupted before there was a result", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
