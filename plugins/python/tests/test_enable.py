import gc
import threading
import weakref

import pyscipopt
import pytest
from pyscipopt import Model

import scip_pci
from test_scip_pci import fill


class Inheriting(Model):
    pass


class Extending(Model):
    def __init__(self, limit):
        super().__init__("extending")
        self.setParam("separating/pci/maxsetsize", limit)


@pytest.fixture(autouse=True)
def disabled_afterwards():
    yield
    scip_pci.disable()


def has_plugin(model):
    return "separating/pci/freq" in model.getParams()


def test_every_name_of_the_class_and_every_subclass_gets_the_plugin():
    earlier = Model()
    scip_pci.enable()

    class Later(Model):
        pass

    for kind in (Model, pyscipopt.Model, pyscipopt.scip.Model, Inheriting, Later):
        model = kind("named")
        assert model.getParam("separating/pci/auto")
        assert (type(model), model.getProbName()) == (kind, "named")
        assert isinstance(model, pyscipopt.Model)
    assert Extending(3).getParam("separating/pci/maxsetsize") == 3
    assert isinstance(earlier, pyscipopt.Model)
    assert not has_plugin(earlier)


def test_the_plugin_runs_and_keeps_quiet(capfd):
    with scip_pci.enable():
        model = fill(Model())
    model.optimize()
    assert model.getStatus() == "optimal"
    assert scip_pci.statistics(model).found["level"] > 0
    assert capfd.readouterr() == ("", "")


def test_a_call_that_python_has_specialised_gets_the_plugin():
    def make(create):
        return Model("hot", True, None, False, True, True, create)

    for _ in range(100):
        make(False)
    scip_pci.enable()
    assert has_plugin(make(True))


def test_disable_restores_the_class():
    before = dict(vars(Model))
    scip_pci.enable()
    scip_pci.enable("paper")
    scip_pci.disable()
    scip_pci.disable()
    assert dict(vars(Model)) == before
    assert not has_plugin(Model())
    assert not has_plugin(Inheriting())
    with pytest.raises(TypeError, match="immutable"):
        Model.anything = 1


def test_a_block_returns_to_the_state_before_it():
    with pytest.raises(ZeroDivisionError), scip_pci.enable("paper"):
        with scip_pci.enable("off"):
            assert Model().getParam("separating/pci/freq") == -1
        assert Model().getParam("separating/pci/freq") == 0
        raise ZeroDivisionError
    assert not has_plugin(Model())


@pytest.mark.parametrize("origcopy", [False, True])
def test_a_copy_has_the_plugin_and_its_sources_parameters(origcopy, capfd):
    plain = fill(Model())
    plain.setParam("limits/nodes", 12345)
    scip_pci.enable()
    tuned = fill(Extending(3))
    copies = [Model(sourceModel=source, origcopy=origcopy) for source in (plain, tuned)]
    assert copies[0].getParam("limits/nodes") == 12345
    assert copies[1].getParam("separating/pci/maxsetsize") == 3
    for copy in copies:
        copy.hideOutput()
        copy.optimize()
        assert scip_pci.statistics(copy).applied > 0
    assert copies[0].getObjVal() == pytest.approx(copies[1].getObjVal())
    assert capfd.readouterr().err == ""


def test_a_wrapper_leaves_its_scip_alone():
    plain = Model()
    scip_pci.enable()
    assert not has_plugin(Model.from_ptr(plain.to_ptr(False), False))


def test_default_plugins_may_come_later():
    scip_pci.enable()
    model = Model(defaultPlugins=False)
    model.includeDefaultPlugins()
    fill(model).optimize()
    assert model.getStatus() == "optimal"
    assert scip_pci.statistics(model).applied > 0


def test_a_program_that_calls_include_still_works():
    scip_pci.enable()
    model = Model()
    scip_pci.include(model, preset="paper")
    assert model.getParam("separating/pci/freq") == 0
    with pytest.raises(scip_pci.Error, match="already included"):
        scip_pci.include(model)


def test_other_threads_get_the_plugin():
    scip_pci.enable()
    seen = []
    thread = threading.Thread(target=lambda: seen.append(has_plugin(Model())))
    thread.start()
    thread.join()
    assert seen == [True]


def test_models_are_still_freed():
    scip_pci.enable()
    model = weakref.ref(Model())
    gc.collect()
    assert model() is None


def test_an_unknown_preset_changes_nothing():
    with pytest.raises(ValueError, match="unknown preset 'fast'"):
        scip_pci.enable("fast")
    assert not has_plugin(Model())
