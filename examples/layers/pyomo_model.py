"""The problem in Pyomo. Nothing here knows of the plugin."""

from typing import Any

import pyomo.environ as pyo

from transport import Answer, Network


def build(network: Network) -> pyo.ConcreteModel:
    sources, sinks = range(len(network.supply)), range(len(network.demand))
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(sources, sinks, within=pyo.NonNegativeReals)
    y = model.y = pyo.Var(sources, sinks, within=pyo.Binary)
    model.cost = pyo.Objective(
        expr=sum(network.unit_cost[a] * x[a] + network.fixed_cost[a] * y[a] for a in x)
    )
    model.supply = pyo.Constraint(sources, rule=lambda _, i: sum(x[i, :]) <= network.supply[i])
    model.demand = pyo.Constraint(sinks, rule=lambda _, j: sum(x[:, j]) == network.demand[j])
    model.link = pyo.Constraint(sources, sinks, rule=lambda _, *a: x[a] <= network.capacity[a] * y[a])
    return model


def solve_with(solver: Any, model: pyo.ConcreteModel, seconds: float) -> Answer:
    results = solver.solve(model, options={"limits/time": seconds}, load_solutions=False, tee=True)
    status = str(results.solver.termination_condition)
    if not results.solution or not results.solution(0).variable:
        return Answer(status)
    model.solutions.load_from(results)
    return Answer(status, pyo.value(model.cost), model.x.extract_values())
