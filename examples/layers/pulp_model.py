"""The problem in PuLP. Nothing here knows of the plugin."""

import pulp

from transport import Answer, Network


def solve_with(solver: pulp.LpSolver, network: Network) -> Answer:
    problem = pulp.LpProblem("transport")
    x = {(i, j): problem.add_variable(f"x_{i}_{j}", lowBound=0) for i, j in network.lanes}
    y = {(i, j): problem.add_variable(f"y_{i}_{j}", cat="Binary") for i, j in network.lanes}
    problem += pulp.lpSum(network.unit_cost[a] * x[a] + network.fixed_cost[a] * y[a] for a in x)
    for i, supply in enumerate(network.supply):
        problem += pulp.lpSum(x[i, j] for j in range(len(network.demand))) <= supply
    for j, demand in enumerate(network.demand):
        problem += pulp.lpSum(x[i, j] for i in range(len(network.supply))) == demand
    for a in x:
        problem += x[a] <= network.capacity[a] * y[a]

    status = pulp.LpStatus[problem.solve(solver)]
    if status != "Optimal":
        return Answer(status)
    return Answer(
        pulp.LpSolution[problem.sol_status], problem.objective.value(), {a: x[a].value() for a in x}
    )
