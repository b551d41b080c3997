"""Pyomo's scip_direct makes a PySCIPOpt model: enable the plugin first."""

import pyomo.environ as pyo

import scip_pci
from pyomo_model import build, solve_with
from transport import Answer, Network, main


def solve(network: Network, seconds: float) -> Answer:
    scip_pci.enable()  # the added line
    return solve_with(pyo.SolverFactory("scip_direct"), build(network), seconds)


if __name__ == "__main__":
    main(solve)
