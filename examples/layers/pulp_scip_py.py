"""PuLP's SCIP_PY makes a PySCIPOpt model: enable the plugin first."""

import pulp

import scip_pci
from pulp_model import solve_with
from transport import Answer, Network, main


def solve(network: Network, seconds: float) -> Answer:
    scip_pci.enable()  # the added line
    return solve_with(pulp.SCIP_PY(timeLimit=seconds), network)


if __name__ == "__main__":
    main(solve)
