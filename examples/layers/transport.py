"""What the examples share: a fixed charge transportation problem, its answer, and their arguments."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Lane = tuple[int, int]


class Network(NamedTuple):
    supply: Array
    demand: Array
    fixed_cost: Array
    unit_cost: Array

    @property
    def capacity(self) -> Array:
        return np.minimum.outer(self.supply, self.demand)

    @property
    def lanes(self) -> list[Lane]:
        return [(i, j) for i in range(len(self.supply)) for j in range(len(self.demand))]


class Answer(NamedTuple):
    status: str
    """In the layer's own words."""
    cost: float | None = None
    amounts: dict[Lane, float] | None = None


def read(path: Path) -> Network:
    """Reads the sizes, supplies, demands, fixed costs and unit costs, as `scip-pci generate` writes them."""
    numbers = np.array(path.read_text().split(), dtype=float)
    m, n = int(numbers[0]), int(numbers[1])
    supply, demand, fixed_cost, unit_cost = np.split(numbers[2:], [m, m + n, m + n + m * n])
    return Network(supply, demand, fixed_cost.reshape(m, n), unit_cost.reshape(m, n))


def main(solve: Callable[[Network, float], Answer]) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("file", type=Path, help="such as instances/15x15-theta0.2-1.txt")
    parser.add_argument("--time-limit", type=float, default=60.0)
    args = parser.parse_args()
    answer = solve(read(args.file), args.time_limit)
    for (source, sink), amount in (answer.amounts or {}).items():
        if amount > 1e-6:
            print(f"{source} -> {sink}: {amount:g}")
    print(answer.status if answer.cost is None else f"{answer.status}, cost {answer.cost:g}")
