"""The arithmetic of the tables, on what `scip-pci solve --json` and `bound --json` print."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

Result = dict[str, Any]
PROVED = ("optimal", "infeasible")
SHIFT_SECONDS = 1.0
NUMBER = r"-?\d\.\d+e[+-]\d+"
LOG_LINE = re.compile(rf"(?P<time>[\d.]+)s\|.*\| *(?P<dual>{NUMBER}) *\| *(?P<primal>{NUMBER}) *\|")


def gap(result: Result) -> float:
    """The difference of the bounds in percent of the larger, or 100 if one is missing."""
    if result["status"] in PROVED:
        return 0.0
    primal, dual = result["objective"], result["dual_bound"]
    if primal is None or dual is None:
        return 100.0
    return float(100 * abs(primal - dual) / (max(abs(primal), abs(dual)) or 1))


def trace(log: str) -> list[tuple[float, float]]:
    """The time and the gap in each line of SCIP's log that has both bounds."""
    return [
        (
            float(line["time"]),
            gap({"status": "", "objective": float(line["primal"]), "dual_bound": float(line["dual"])}),
        )
        for line in LOG_LINE.finditer(log)
    ]


def gap_at(result: Result, seconds: float) -> float:
    """The gap of a traced solve after this time."""
    if seconds >= result["seconds"]:
        return gap(result)
    return min((float(own) for time, own in result["trace"] if time <= seconds), default=100.0)


def lp_percent(bounds: Sequence[Result], key: str, solves: Sequence[Result]) -> float:
    """The mean of a bound in percent of the optimum. It is NaN unless `solves` proves each optimum."""
    optima = [solve["objective"] if solve["status"] == "optimal" else math.nan for solve in solves]
    return fmean(100 * bound[key] / optimum for bound, optimum in zip(bounds, optima, strict=True))


def rounded(value: float) -> str:
    """Three significant digits, but all those before the point and at most three after it."""
    return f"{value:.{sum(value < least for least in (99.95, 9.995, 0.9995))}f}"


@dataclass(frozen=True)
class Summary:
    """One solver's results on a set of instances."""

    solved: int
    seconds: float
    """The shifted geometric mean, in which an unsolved instance counts at the limit."""
    longest: float
    gap: float
    """The mean over all instances, solved or not."""

    @staticmethod
    def of(results: Sequence[Result], limit: float) -> "Summary":
        times = [min(r["seconds"], limit) if r["status"] in PROVED else limit for r in results]
        mean = math.exp(fmean(math.log(time + SHIFT_SECONDS) for time in times)) - SHIFT_SECONDS
        return Summary(
            sum(r["status"] in PROVED for r in results), mean, max(times), fmean(map(gap, results))
        )

    def speed_up(self, baseline: "Summary") -> str:
        return rounded(baseline.seconds / self.seconds)
