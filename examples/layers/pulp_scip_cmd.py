"""PuLP's SCIP_CMD runs an executable: name pciscip."""

import pulp

from pulp_model import solve_with
from transport import Answer, Network, main


def solve(network: Network, seconds: float) -> Answer:
    solver = pulp.SCIP_CMD(path="pciscip", timeLimit=seconds)  # the changed line
    return solve_with(solver, network)


if __name__ == "__main__":
    main(solve)
