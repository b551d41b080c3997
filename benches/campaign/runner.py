"""Runs each solve once, keeps its result in a file, and checks that solves agree on the optimum."""

import contextlib
import hashlib
import json
import math
import subprocess
import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

from .figures import PROVED, Result, Summary, trace

CORES = 2
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Runs:
    """Solves that have been queued. Reading them waits, so a table queues all of its own first."""

    futures: list[Future[Result]]
    limit: float = math.inf

    @property
    def results(self) -> list[Result]:
        return [future.result() for future in self.futures]

    @property
    def summary(self) -> Summary:
        return Summary.of(self.results, self.limit)


class Runner:
    def __init__(self, executable: Path, folder: Path, limit_factor: float = 1) -> None:
        self.executable, self.folder, self.limit_factor = executable, folder, limit_factor
        self.build = hashlib.sha256(executable.read_bytes()).hexdigest()[:12]
        self.pool, self.lock = ThreadPoolExecutor(CORES), threading.Lock()
        self.queued: dict[str, Future[Result]] = {}
        self.optima: dict[Path, float] = {}
        self.saved: dict[str, Result] = {}
        self.log = folder / "results.jsonl"
        folder.mkdir(parents=True, exist_ok=True)
        self.log.touch()
        for line in self.log.read_text().splitlines():
            # An interruption can cut a line short.
            with contextlib.suppress(json.JSONDecodeError):
                record = json.loads(line)
                self.saved[record["key"]] = record["result"]

    def output(self, *arguments: str | Path) -> str:
        return self.call(*arguments).stdout

    def call(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        process = subprocess.run([self.executable, *arguments], capture_output=True, text=True)
        if process.returncode != 0:
            command = " ".join(map(str, arguments))
            raise SystemExit(f"`{command}` failed with status {process.returncode}:\n{process.stderr}")
        return process

    def generate(self, size: int, amount: int, seed: int) -> Path:
        file = self.folder / f"{size}x{size}-to{amount}-{seed}.txt"
        flags = f"--sources {size} --sinks {size} --max-amount {amount} --theta 0.2 --seed {seed}"
        self.output("generate", *flags.split(), "--output", file)
        return file

    def bound(self, files: Sequence[Path], flags: str) -> Runs:
        return Runs([self.queue("bound", file, flags) for file in files])

    def solve(self, files: Sequence[Path], limit: float, flags: str = "--preset auto") -> Runs:
        limit *= self.limit_factor
        return Runs([self.queue("solve", file, f"{flags} --time-limit {limit:g}") for file in files], limit)

    def solve_on_all_cores(self, files: Sequence[Path], limit: float) -> Runs:
        """Solves under `auto`, each file with the machine to itself."""
        wait(self.queued.values())
        futures = []
        for file in files:
            futures += self.solve([file], limit, f"--preset auto --threads {CORES}").futures
            futures[-1].result()
        return Runs(futures, limit * self.limit_factor)

    def queue(self, command: str, file: Path, flags: str) -> Future[Result]:
        key = f"{self.build} {command} {file.parent.name}/{file.name} {flags}"
        if key not in self.queued:
            self.queued[key] = self.pool.submit(self.run, key, command, file, flags)
        return self.queued[key]

    def run(self, key: str, command: str, file: Path, flags: str) -> Result:
        if key not in self.saved:
            process = self.call(command, file, "--json", *flags.split())
            result: Result = json.loads(process.stdout) | {"trace": trace(process.stderr)}
            if result["status"] not in (*PROVED, "timelimit"):
                raise SystemExit(f"`{key}` ended with the status {result['status']}")
            with self.lock, self.log.open("a") as log:
                # The line break comes first, so that no record continues a line that was cut short.
                log.write("\n" + json.dumps({"key": key, "result": result}))
                print(f"{result['seconds']:7.2f} s  {result['status']:10} {key}", flush=True)
            self.saved[key] = result
        result = self.saved[key]
        if command == "solve" and result["status"] in PROVED:
            optimum = result["objective"] if result["status"] == "optimal" else math.inf
            earlier = self.optima.setdefault(file, optimum)
            if not math.isclose(optimum, earlier, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
                raise SystemExit(f"`{key}` proves the optimum {optimum}, but another solve {earlier}")
        return result
