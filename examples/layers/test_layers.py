"""Runs each example against its layer. Needs the wheel, `requirements.txt`, and the commands on the PATH."""

import importlib
import json
import runpy
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import cvxpy
import numpy as np
import pytest

import pyomo_model
import scip_pci
import transport

ON_LEVELS = "solving it on"


class Statuses(NamedTuple):
    optimal: str
    infeasible: str
    stopped_with_a_solution: str
    stopped_at_once: str | type[Exception]


PYOMO = Statuses("optimal", "infeasible", "maxTimeLimit", "maxTimeLimit")
ROUTES = {
    # SCIP_CMD calls any solution optimal, whichever executable found it.
    "pulp_scip_cmd": Statuses("Optimal Solution Found", "Infeasible", "Optimal Solution Found", "Not Solved"),
    "pulp_scip_py": Statuses("Optimal Solution Found", "Infeasible", "Solution Found", "Not Solved"),
    "pyomo_scip": PYOMO,
    "pyomo_scip_direct": PYOMO,
    "pyomo_scip_persistent": PYOMO,
    "cvxpy_scip": Statuses("optimal", "infeasible", "optimal_inaccurate", cvxpy.SolverError),
    "linopy_scip": Statuses("optimal", "infeasible", "time_limit", Warning),
}
each_route = pytest.mark.parametrize("route", ROUTES)


@pytest.fixture(autouse=True)
def disabled_afterwards():
    yield
    scip_pci.disable()


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("layers") / "network.txt"
    subprocess.check_call(["scip-pci", "generate", "--sources", "6", "--sinks", "8", "--output", path])
    return path


@pytest.fixture(scope="module")
def optimum(file):
    """By SCIP without the plugin."""
    result = subprocess.check_output(["scip-pci", "solve", file, "--preset", "off", "--json"])
    return json.loads(result)["objective"]


def solve(route, network, seconds=300.0):
    return importlib.import_module(route).solve(network, seconds)


def cost_of(network, amounts):
    """The cost of a plan, which must be feasible."""
    x = np.array([amounts[lane] for lane in network.lanes]).reshape(network.capacity.shape)
    assert (x > -1e-6).all()
    assert (x.sum(axis=1) < network.supply + 1e-3).all()
    assert x.sum(axis=0) == pytest.approx(network.demand)
    return (network.unit_cost * x + network.fixed_cost * (x > 1e-6)).sum()


def hard_network(size=25):
    draw = np.random.default_rng(1)
    supply = draw.integers(1000, 5000, size).astype(float)
    fixed_cost, unit_cost = draw.uniform(200, 800, (size, size)), draw.uniform(0, 0.01, (size, size))
    return transport.Network(supply, np.full(size, supply.sum() // size), fixed_cost, unit_cost)


@each_route
def test_the_plugin_runs_and_the_layer_reads_an_optimal_plan(route, file, optimum, capfd):
    network = transport.read(file)
    answer = solve(route, network)
    assert answer.status == ROUTES[route].optimal
    assert answer.cost == pytest.approx(optimum)
    assert cost_of(network, answer.amounts) == pytest.approx(optimum)
    log = capfd.readouterr().out
    assert ON_LEVELS in log
    assert "hands over" not in log


@each_route
def test_an_infeasible_model_gets_the_layers_status(route, file):
    network = transport.read(file)
    network.demand[0] += network.supply.sum() - network.demand.sum() + 1
    assert solve(route, network) == (ROUTES[route].infeasible, None, None)


@each_route
@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_time_limit_gets_the_layers_status_and_the_best_plan(route, capfd):
    network = hard_network()
    answer = solve(route, network, 2.0)
    assert answer.status == ROUTES[route].stopped_with_a_solution
    assert cost_of(network, answer.amounts) <= answer.cost * (1 + 1e-6)
    log = capfd.readouterr().out
    assert "auto picks the preset network" in log
    assert "[time limit reached]" in log


@each_route
def test_a_time_limit_before_any_solution_gets_the_layers_status(route):
    expected = ROUTES[route].stopped_at_once
    # cvxpy and linopy raise, with any SCIP.
    if isinstance(expected, str):
        assert solve(route, hard_network(), 0.0).status == expected
    else:
        with pytest.raises(expected):
            solve(route, hard_network(), 0.0)


@each_route
def test_the_example_runs_as_a_script(route, file, optimum, monkeypatch, capfd):
    monkeypatch.setattr(sys, "argv", [route, str(file)])
    runpy.run_path(str(Path(__file__).with_name(f"{route}.py")), run_name="__main__")
    assert f"{ROUTES[route].optimal}, cost {optimum:g}\n" in capfd.readouterr().out


def test_a_layer_may_be_imported_after_enable(file):
    program = "import scip_pci; scip_pci.enable(); import pulp, pulp_model, transport, pathlib, sys;"
    program += "pulp_model.solve_with(pulp.SCIP_PY(), transport.read(pathlib.Path(sys.argv[1])))"
    command = [sys.executable, "-B", "-c", program, file]
    assert ON_LEVELS in subprocess.check_output(command, cwd=Path(__file__).parent, text=True)


def test_a_persistent_solver_follows_a_changed_model(file, capfd):
    network = transport.read(file)
    model = pyomo_model.build(network)
    scip_pci.enable()
    solver = pyomo_model.pyo.SolverFactory("scip_persistent")
    first = pyomo_model.solve_with(solver, model, 300.0)
    busiest = max(first.amounts, key=first.amounts.get)
    model.y[busiest].fix(0)
    capfd.readouterr()
    second = pyomo_model.solve_with(solver, model, 300.0)
    assert ON_LEVELS in capfd.readouterr().out
    scip_pci.disable()
    alone = pyomo_model.solve_with(pyomo_model.pyo.SolverFactory("scip_direct"), model, 300.0)
    assert ON_LEVELS not in capfd.readouterr().out
    assert second.amounts[busiest] == pytest.approx(0)
    assert second.cost == pytest.approx(alone.cost)


def test_an_lp_keeps_its_dual_values(file):
    network = transport.read(file)

    def duals():
        x = cvxpy.Variable(network.capacity.shape, nonneg=True)
        rows = [x.sum(axis=1) <= network.supply, x.sum(axis=0) == network.demand]
        cvxpy.Problem(cvxpy.Minimize(cvxpy.sum(cvxpy.multiply(network.unit_cost, x))), rows).solve(cvxpy.SCIP)
        return np.concatenate([row.dual_value for row in rows])

    alone = duals()
    scip_pci.enable()
    assert alone.any()
    assert duals() == pytest.approx(alone)
