import random
from pathlib import Path

import pyscipopt
import pytest

import scip_pci


def fill(model, size=8):
    draw = random.Random(1)
    supplies = [draw.randint(3, 20) for _ in range(size)]
    demands = [2 * sum(supplies) // (3 * size) + draw.randint(0, 5) for _ in range(size - 1)]
    demands.append(sum(supplies) - sum(demands))
    x = {}
    for i, supply in enumerate(supplies):
        for j, demand in enumerate(demands):
            x[i, j] = model.addVar(obj=draw.randint(1, 9))
            y = model.addVar(vtype="B", obj=draw.randint(200, 800))
            model.addCons(x[i, j] <= min(supply, demand) * y)
    for k in range(size):
        model.addCons(pyscipopt.quicksum(x[k, j] for j in range(size)) == supplies[k])
        model.addCons(pyscipopt.quicksum(x[i, k] for i in range(size)) == demands[k])
    model.hideOutput()
    return model


@pytest.fixture(scope="module")
def optimum():
    model = fill(pyscipopt.Model())
    model.optimize()
    return pytest.approx(model.getObjVal())


@pytest.mark.parametrize("preset", ["off", "paper", "default", "network", "auto"])
def test_every_preset_finds_the_optimum(preset, optimum):
    model = fill(pyscipopt.Model())
    scip_pci.include(model, preset=preset)
    model.optimize()
    statistics = scip_pci.statistics(model)
    assert model.getObjVal() == optimum
    assert (statistics.applied > 0) == (preset != "off")
    assert (statistics.found["2PCI"] > 0) == (preset == "paper")
    assert (statistics.found["level"] > 0) == (preset not in ("off", "paper"))
    assert (statistics.knapsack_rows > 0) == (preset != "off")


def test_the_separator_runs_without_the_level_model(optimum):
    model = fill(pyscipopt.Model())
    scip_pci.include(model)
    model.setParam("separating/pci/levels", False)
    model.optimize()
    found = scip_pci.statistics(model).found
    assert model.getObjVal() == optimum
    assert found["2PCI"] > 0 == found["level"]


def test_the_location_search_finds_its_flows_with_the_hosts_lp_solver():
    draw, sites, clients = random.Random(2), range(6), range(15)
    model = pyscipopt.Model()
    x = {(i, j): model.addVar(obj=draw.uniform(1, 9)) for i in sites for j in clients}
    for i in sites:
        opened = model.addVar(vtype="B", obj=draw.randint(300, 600))
        model.addCons(pyscipopt.quicksum(x[i, j] for j in clients) <= draw.randint(60, 160) * opened)
    for j in clients:
        model.addCons(pyscipopt.quicksum(x[i, j] for i in sites) == draw.randint(5, 35))
    model.hideOutput()
    alone = pyscipopt.Model(sourceModel=model, origcopy=True)
    alone.optimize()
    scip_pci.include(model, preset="auto")
    model.optimize()
    assert model.getObjVal() == pytest.approx(alone.getObjVal())
    assert (model.getNLPIterations(), scip_pci.statistics(model).knapsack_rows) == (0, len(sites))


def test_indicator_constraints_and_a_cost_variable_reach_the_level_model():
    model = pyscipopt.Model()
    scip_pci.include(model, preset="auto")
    model.hideOutput()
    model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    supplies, demands = [7, 9, 5], [6, 4, 8, 3]
    x = [[model.addVar() for _ in demands] for _ in supplies]
    costs = []
    for i, row in enumerate(x):
        model.addCons(pyscipopt.quicksum(row) == supplies[i])
        for j, flow in enumerate(row):
            y = model.addVar(vtype="B")
            model.addConsIndicator(flow <= 0, y, activeone=False)
            costs.append((10 + (7 * i + 3 * j) % 11) * y + flow)
    for j, demand in enumerate(demands):
        model.addCons(pyscipopt.quicksum(row[j] for row in x) == demand)
    model.addCons(pyscipopt.quicksum(costs) <= model.addVar(lb=None, obj=1))
    alone = pyscipopt.Model(sourceModel=model, origcopy=True)
    scip_pci.set_preset(alone, "off")
    alone.optimize()
    model.optimize()
    assert model.getObjVal() == pytest.approx(alone.getObjVal())
    assert scip_pci.statistics(model).found["level"] > 0


def test_auto_sees_a_problem_that_is_built_later():
    model = pyscipopt.Model()
    scip_pci.include(model, preset="auto")
    fill(model).optimize()
    assert model.getParam("separating/gomory/freq") == -1


def test_including_changes_no_other_parameter():
    model = pyscipopt.Model()
    before = model.getParams()
    scip_pci.include(model)
    after = model.getParams()
    assert {name: after[name] for name in before} == before


def test_a_copy_keeps_the_plugin_and_its_parameters(optimum):
    model = fill(pyscipopt.Model())
    scip_pci.include(model)
    model.setParam("separating/pci/maxsetsize", 3)
    copy = pyscipopt.Model(sourceModel=model, origcopy=True)
    del model
    copy.optimize()
    assert copy.getObjVal() == optimum
    assert copy.getParam("separating/pci/maxsetsize") == 3
    assert scip_pci.statistics(copy).applied > 0


def test_only_one_scip_is_loaded():
    scip_pci.include(pyscipopt.Model())
    mapped = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
    assert len([path for path in mapped if "/libscip-" in path or "/libscip." in path]) == 1


def test_mistakes_name_their_cause():
    model = fill(pyscipopt.Model())
    with pytest.raises(ValueError, match="unknown preset 'fast'"):
        scip_pci.include(model, preset="fast")
    with pytest.raises(scip_pci.Error, match="not included"):
        scip_pci.statistics(model)
    with pytest.raises(TypeError, match=r"pyscipopt\.Model"):
        scip_pci.include("model.mps")
    model.presolve()
    with pytest.raises(scip_pci.Error, match="before presolving"):
        scip_pci.include(model)
    model.freeTransform()
    scip_pci.include(model)
    with pytest.raises(scip_pci.Error, match="already included"):
        scip_pci.include(model)


def test_another_major_version_is_refused():
    class Older(pyscipopt.Model):
        def version(self):
            return 9.2

    with pytest.raises(scip_pci.VersionError, match=r"SCIP 10.*SCIP 9\.2"):
        scip_pci.include(Older())
