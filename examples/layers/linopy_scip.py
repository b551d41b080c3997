"""linopy makes a PySCIPOpt model: enable the plugin first."""

import linopy
from xarray import DataArray

import scip_pci
from transport import Answer, Network, main


def solve(network: Network, seconds: float) -> Answer:
    scip_pci.enable()  # the added line
    lanes = {"source": range(len(network.supply)), "sink": range(len(network.demand))}
    model = linopy.Model()
    x = model.add_variables(lower=0, coords=lanes, name="x")
    y = model.add_variables(binary=True, coords=lanes, name="y")
    model.add_objective(x * DataArray(network.unit_cost, lanes) + y * DataArray(network.fixed_cost, lanes))
    model.add_constraints(x.sum("sink") <= network.supply)
    model.add_constraints(x.sum("source") == network.demand)
    model.add_constraints(x <= y * DataArray(network.capacity, lanes))
    status, condition = model.solve("scip", **{"limits/time": seconds})
    if status != "ok":
        return Answer(condition)
    return Answer(condition, model.objective.value, x.solution.to_series().to_dict())


if __name__ == "__main__":
    main(solve)
