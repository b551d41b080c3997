"""Where a solve on a cluster stands. The clock only paces its display."""

import shutil
import sys
from dataclasses import dataclass

# The seconds between two lines on a terminal, where each replaces the last, and in a log.
_REDRAWN = 0.25
_LOGGED = 10.0


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. What is not known yet is None."""

    seconds: float
    bound: float | None
    """No solution is better than this."""
    incumbent: float | None
    """The objective value of the best solution."""
    open: int
    """The subproblems that wait or run."""
    workers: int
    """The threads of the cluster's workers."""

    def __str__(self) -> str:
        bound, incumbent = ("-" if own is None else f"{own:.7g}" for own in (self.bound, self.incumbent))
        gap = "-"
        if self.bound is not None and self.incumbent is not None:
            gap = f"{abs(self.bound - self.incumbent) / (max(abs(self.bound), abs(self.incumbent)) or 1):.2%}"
        return (
            f"{self.seconds:.0f} s   bound {bound}   incumbent {incumbent}   gap {gap}"
            f"   open subproblems {self.open}   workers {self.workers}"
        )


class Display:
    """Shows progress on standard error."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._due = 0.0
        self._has_line = False

    def show(self, progress: Progress) -> None:
        if progress.seconds < self._due or (progress.bound is None and progress.seconds < 1):
            return
        self._due = progress.seconds + (_REDRAWN if self._is_terminal else _LOGGED)
        if self._is_terminal:
            # The cursor goes back, so that a message overwrites the line.
            line = str(progress)[: shutil.get_terminal_size().columns - 1]
            print(f"\x1b[K{line}", end="\r", file=sys.stderr, flush=True)
            self._has_line = True
        else:
            print(progress, file=sys.stderr, flush=True)

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, *_: object) -> None:
        if self._has_line:
            print("\x1b[K", end="", file=sys.stderr, flush=True)
