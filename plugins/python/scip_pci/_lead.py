"""The native process that leads a solve on a cluster, and the one that runs a task.

The lead holds the model and the open subproblems. It writes tasks, and waits for their reports. Tasks and
reports are opaque bytes, so whoever relays them needs to know nothing of the search.
"""

import contextlib
import json
import subprocess
from collections.abc import Iterator, Sequence
from typing import IO, Any, cast

import _scip_pci_commands

from ._native import Error

# Dask's workers tell glibc to give memory back at once, so each node would fault its pages in again.
_MALLOC = {"MALLOC_TRIM_THRESHOLD_": str(1 << 28), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}


def start(*arguments: str, stderr: int | None = None) -> subprocess.Popen[bytes]:
    """Starts `scip-pci cluster` out of reach of a terminal's Ctrl-C. It ends with the calling thread."""
    try:
        path, environment = _scip_pci_commands.locate("scip-pci")
        return subprocess.Popen(
            [path, "cluster", *arguments],
            env=environment | _MALLOC,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            start_new_session=True,
        )
    except (ImportError, OSError) as error:
        raise Error(f"cannot start scip-pci: {error}") from error


class Lead:
    def __init__(self, arguments: Sequence[str]) -> None:
        self.process = start("lead", *arguments)
        self._input = cast(IO[bytes], self.process.stdin)
        self._output = cast(IO[bytes], self.process.stdout)

    def messages(self) -> Iterator[tuple[dict[str, Any], bytes]]:
        """Each has a `kind`: `task` or `whole` with a `ticket`, `wait`, `result` or `error`."""
        for line in self._output:
            header = json.loads(line)
            yield header, self._output.read(header["size"])

    def answer(self, workers: int, report: tuple[int, bytes] | None = None, stop: bool = False) -> None:
        """Answers a `wait`, with the ticket and the report of a task if one has ended."""
        ticket, body = report or (None, b"")
        header = {"workers": workers, "stop": stop, "ticket": ticket, "size": len(body)}
        # If it has died, its messages end and its exit status tells.
        with contextlib.suppress(BrokenPipeError):
            self._input.write(json.dumps(header).encode() + b"\n" + body)
            self._input.flush()

    def close(self) -> None:
        self.process.kill()
        with contextlib.suppress(BrokenPipeError):
            self._input.close()
        self._output.close()
        self.process.wait()
