"""cvxpy makes a PySCIPOpt model: enable the plugin first."""

import cvxpy as cp

import scip_pci
from transport import Answer, Network, main


def solve(network: Network, seconds: float) -> Answer:
    scip_pci.enable()  # the added line
    x = cp.Variable(network.capacity.shape, nonneg=True)
    y = cp.Variable(network.capacity.shape, boolean=True)
    cost = cp.sum(cp.multiply(network.unit_cost, x) + cp.multiply(network.fixed_cost, y))
    balances = [x.sum(axis=1) <= network.supply, x.sum(axis=0) == network.demand]
    problem = cp.Problem(cp.Minimize(cost), [*balances, x <= cp.multiply(network.capacity, y)])
    problem.solve(solver=cp.SCIP, scip_params={"limits/time": seconds}, solver_verbose=True)
    if x.value is None:
        return Answer(problem.status)
    return Answer(problem.status, problem.value, {a: x.value[a] for a in network.lanes})


if __name__ == "__main__":
    main(solve)
