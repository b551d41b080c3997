"""Simulates a solve on a cluster that is larger than this machine.

    pip install .
    python benches/cluster.py network.txt --workers 8 64 512

The real lead splits the real solve for that many workers. Each task runs here, in a process of its own as on
a cluster, and its seconds are recorded. Its report reaches the lead at the simulated time at which a worker
of its own would have sent it. The lead's own seconds count too. So the tree of tasks is the one that such a
cluster would search, with its wasted work. Left out are a slow network and workers that differ in speed.
"""

import argparse
import heapq
import json
import subprocess
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict, dataclass

from scip_pci import _lead


@dataclass(frozen=True)
class Run:
    workers: int
    status: str
    objective: float
    nodes: int
    tasks: int
    busy_seconds: float
    """The sum over all tasks."""
    seconds: float
    """Simulated, from the lead's start to its result."""


def run_task(task: bytes) -> tuple[float, bytes]:
    start = time.perf_counter()
    process = _lead.start("work")
    report, _ = process.communicate(task)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - start, report


def simulate(path: str, workers: int, latency: float, jobs: int) -> Run:
    lead, pool = _lead.Lead(["--", path]), ThreadPoolExecutor(jobs)
    started: deque[tuple[float, int, Future[tuple[float, bytes]]]] = deque()
    arrivals: list[tuple[float, int, bytes]] = []
    now, busy, tasks, known, since = 0.0, 0.0, 0, False, time.perf_counter()
    for header, body in lead.messages():
        now += time.perf_counter() - since
        if header["kind"] == "task":
            started.append((now, header["ticket"], pool.submit(run_task, body)))
        elif header["kind"] == "wait":
            # A task that cannot be the next to arrive runs on meanwhile.
            while started and (not arrivals or started[0][0] + latency < arrivals[0][0]):
                start, ticket, future = started.popleft()
                seconds, report = future.result()
                busy, tasks = busy + seconds, tasks + 1
                heapq.heappush(arrivals, (start + seconds + latency, ticket, report))
            if known:
                arrival, ticket, report = heapq.heappop(arrivals)
                now = max(now, arrival)
            lead.answer(workers, (ticket, report) if known else None)
            known = True
        elif header["kind"] == "result":
            lead.close()
            pool.shutdown(cancel_futures=True)
            result = header["result"]
            return Run(workers, result["status"], result["objective"], result["nodes"], tasks, busy, now)
        else:
            raise SystemExit(f"{path}: {header.get('message', 'the model does not split')}")
        since = time.perf_counter()
    raise SystemExit(f"{path}: the lead failed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--workers", type=int, nargs="+", default=[8, 64, 512])
    parser.add_argument("--latency", type=float, default=0.02, help="seconds that Dask adds to a task")
    parser.add_argument("--jobs", type=int, default=1, help="tasks that run at once on this machine")
    args = parser.parse_args()
    for path in args.files:
        for workers in args.workers:
            run = simulate(path, workers, args.latency, args.jobs)
            print(json.dumps({"file": path, **asdict(run)}), flush=True)


if __name__ == "__main__":
    main()
