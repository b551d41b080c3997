"""Pyomo's scip runs an executable: name pciscip."""

import pyomo.environ as pyo

from pyomo_model import build, solve_with
from transport import Answer, Network, main


def solve(network: Network, seconds: float) -> Answer:
    solver = pyo.SolverFactory("scip", executable="pciscip")  # the changed line
    return solve_with(solver, build(network), seconds)


if __name__ == "__main__":
    main(solve)
