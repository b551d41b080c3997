"""The model of docs/tutorial.md: plants ship to shops, and each lane in use has a fixed cost."""

import argparse
import random

import pulp

SUPPLY = [12, 17, 9, 14, 19, 8, 15, 11, 16]
DEMAND = [10, 13, 7, 18, 11, 9, 16, 6, 14, 17]


def build() -> pulp.LpProblem:
    draw = random.Random(1)
    plants, shops = range(len(SUPPLY)), range(len(DEMAND))
    lanes = [(i, j) for i in plants for j in shops]
    unit_cost = {lane: draw.randint(1, 9) for lane in lanes}
    fixed_cost = {lane: draw.randint(200, 800) for lane in lanes}

    problem = pulp.LpProblem("shipping")
    x = {(i, j): problem.add_variable(f"x_{i}_{j}", lowBound=0) for i, j in lanes}
    y = {(i, j): problem.add_variable(f"y_{i}_{j}", cat="Binary") for i, j in lanes}
    problem += pulp.lpSum(unit_cost[lane] * x[lane] + fixed_cost[lane] * y[lane] for lane in lanes)
    for i in plants:
        problem += pulp.lpSum(x[i, j] for j in shops) <= SUPPLY[i], f"supply_{i}"
    for j in shops:
        problem += pulp.lpSum(x[i, j] for i in plants) == DEMAND[j], f"demand_{j}"
    for i, j in lanes:
        problem += x[i, j] <= min(SUPPLY[i], DEMAND[j]) * y[i, j], f"link_{i}_{j}"
    return problem


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without-plugin", action="store_true", help="solve with SCIP alone")
    parser.add_argument("--write", metavar="FILE", help="write the model as an LP file, and do not solve it")
    args = parser.parse_args()

    problem = build()
    if args.write:
        problem.writeLP(args.write)
        return
    options = ["separating/pci/freq=-1"] if args.without_plugin else []
    problem.solve(pulp.SCIP_CMD(path="pciscip", options=options))
    print(f"{pulp.LpStatus[problem.status]}, cost {problem.objective.value():g}")


if __name__ == "__main__":
    main()
