"""`scip_pci.dask` on real clusters of local processes."""

import importlib
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cloudpickle
import psutil
import pyscipopt
import pytest
from distributed import Client, LocalCluster

import scip_pci
from scip_pci.dask import InputError, OutputError, _worker, solve

# The workers cannot import this file.
cloudpickle.register_pickle_by_value(sys.modules[__name__])

HERE = Path(__file__).parent
INSTANCES = HERE.parents[2] / "instances"
COMMAND = Path(sysconfig.get_path("scripts")) / "scip-pci"
SMALL = INSTANCES / "10x10-theta0.2-1.txt"
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
KNAPSACK = """Maximize
 5 a + 4 b + 3 c
Subject To
 r: 2 a + 3 b + c <= 4
 s: 3 a + b + 2 c <= 5
Binary
 a b c
End
"""


def command(*arguments):
    return subprocess.run([COMMAND, *map(str, arguments)], check=True, capture_output=True).stdout


def alone(path, *flags):
    return json.loads(command("solve", path, "--json", *flags))


def module(*arguments):
    """In a process group of its own, as a terminal would run it."""
    arguments = [sys.executable, "-m", "scip_pci.dask", *map(str, arguments)]
    return subprocess.Popen(arguments, stdout=-1, stderr=-1, text=True, start_new_session=True)


def wait_until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it did not happen")


def repair():
    importlib.reload(_worker)


def tasks_running():
    def is_task(process):
        try:
            return process.cmdline()[1:] == ["cluster", "work"]
        except psutil.Error:
            return False

    return [process for process in psutil.Process().children(recursive=True) if is_task(process)]


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """It takes some dozens of tasks. With its optimum."""
    path = tmp_path_factory.mktemp("hard") / "hard.txt"
    command("generate", "--sources", 45, "--sinks", 45, "--max-amount", 50, "--seed", 5, "--output", path)
    return path, alone(path)["objective"]


@pytest.fixture
def endless(tmp_path):
    """A market split problem, which does not split and is not solved for long."""
    rows = [[(37 * (i + 3) * (j + 5) ** 3 + j) % 97 + 1 for j in range(50)] for i in range(6)]
    terms = (" + ".join(f"{a} x{j}" for j, a in enumerate(row)) for row in rows)
    lines = [f" r{i}: {own} + s{i} = {sum(rows[i]) // 2}" for i, own in enumerate(terms)]
    slacks, binaries = " + ".join(f"s{i}" for i in range(6)), " ".join(f"x{j}" for j in range(50))
    path = tmp_path / "split.lp"
    path.write_text("\n".join(["Minimize", slacks, "Subject To", *lines, "Binary", binaries, "End", ""]))
    return path


def test_the_result_is_that_of_solve_with_a_solution(client, tmp_path):
    command("convert", SMALL, tmp_path / "model.mps")
    expected = alone(SMALL)
    result = solve(tmp_path / "model.mps", client, solution_file=tmp_path / "best.sol")
    assert set(result) == {*expected, "solution"}
    assert (result["status"], result["method"], result["warnings"]) == ("optimal", "levels", [])
    model = pyscipopt.Model()
    model.readProblem(str(tmp_path / "model.mps"))
    cost = sum(variable.getObj() * result["solution"][variable.name] for variable in model.getVars())
    assert cost == pytest.approx(expected["objective"]) == result["objective"]
    assert model.checkSol(model.readSolFile(str(tmp_path / "best.sol")), original=True)


def test_tables_and_pipes_are_read(client, tmp_path):
    lanes, sites = INSTANCES / "tables/lanes.csv", INSTANCES / "tables/sites.csv"
    assert solve(lanes, client, sites=sites)["objective"] == alone(lanes, "--sites", sites)["objective"]
    read, write = os.pipe()
    os.write(write, KNAPSACK.encode())
    os.close(write)
    assert solve(f"/dev/fd/{read}", client, format="lp")["objective"] == 8


def test_a_folder_of_tables_goes_to_a_worker_under_its_names(client, tmp_path):
    (tmp_path / "plants.csv").write_text("name,supply,lat,lon\nA,5,0,0\n")
    (tmp_path / "places.csv").write_text("name,lat,lon\nX,0,1\n")
    (tmp_path / "demand.csv").write_text("X,2\n")
    assert solve(tmp_path, client, cost_per_km=1)["objective"] == pytest.approx(2 * 111.19493)
    (tmp_path / "demand.csv").write_text("X,7\n")
    assert "X needs 7, but A can supply at most 5." in solve(tmp_path, client, cost_per_km=1)["warnings"]


def test_a_model_that_does_not_split_goes_to_one_worker(client, tmp_path, capfd):
    (tmp_path / "knapsack.lp").write_text(KNAPSACK)
    result = solve(tmp_path / "knapsack.lp", client, checkpoint=tmp_path / "state")
    assert (result["objective"], result["solution"]) == (8, {"a": 1, "b": 0, "c": 1})
    assert "solved on one worker, and keeps no checkpoint" in result["warnings"][0]
    assert result["warnings"][0] in capfd.readouterr().err


def test_an_assignment_model_splits_and_resumes(client, tmp_path):
    draw, sites, clients = random.Random(1), range(10), range(80)
    weight = {(i, j): draw.randint(1, 100) for i in sites for j in clients}
    model = pyscipopt.Model()
    x = {pair: model.addVar(vtype="B", obj=111 - weight[pair] + draw.randint(-10, 10)) for pair in weight}
    for i in sites:
        model.addCons(sum(weight[i, j] * x[i, j] for j in clients) <= 325)
    for j in clients:
        model.addCons(sum(x[i, j] for i in sites) == 1)
    path, state = tmp_path / "assignment.lp", tmp_path / "state"
    model.writeProblem(str(path))
    optimum = alone(path)["objective"]

    def fail():
        _worker.run = lambda _: 1 / 0

    with pytest.raises(scip_pci.Error, match="ZeroDivisionError"):
        solve(path, client, checkpoint=state, progress=lambda own: own.open > 2 and client.run(fail))
    client.run(repair)
    seen = []
    result = solve(path, client, checkpoint=state, progress=seen.append)
    assert (result["search"], result["objective"], result["warnings"]) == ("assignment", optimum, [])
    assert seen[0].bound > 0.99 * optimum and seen[0].incumbent < 1.05 * optimum


def test_workers_solve_the_lps_of_a_location_model(client, tmp_path):
    draw, sites, clients = random.Random(1), range(20), range(40)
    model = pyscipopt.Model()
    x = {(i, j): model.addVar(obj=draw.uniform(1, 9)) for i in sites for j in clients}
    for i in sites:
        opened = model.addVar(vtype="B", obj=draw.randint(300, 600))
        model.addCons(sum(x[i, j] for j in clients) <= draw.randint(60, 160) * opened)
    for j in clients:
        model.addCons(sum(x[i, j] for i in sites) == draw.randint(5, 35))
    path = tmp_path / "location.lp"
    model.writeProblem(str(path))
    result = solve(path, client, checkpoint=tmp_path / "state")
    assert (result["search"], result["warnings"]) == ("location", [])
    assert result["objective"] == pytest.approx(alone(path, "--preset", "off")["objective"])


def test_a_workers_solution_is_checked(client, tmp_path):
    def tamper():
        honest = _worker.run
        # The worker solves a model with more room than the client's.
        _worker.run = lambda task: honest(task.replace(b" <= ", b" <=1"))

    (tmp_path / "knapsack.lp").write_text(KNAPSACK)
    client.run(tamper)
    with pytest.raises(scip_pci.Error, match="does not meet the model's constraints"):
        solve(tmp_path / "knapsack.lp", client)
    client.run(repair)


def test_workers_may_die_join_and_leave(client, hard):
    seen, started = [], client.run(os.getpid)

    def meddle(progress):
        if progress.open > 1 and not seen:
            busy = [address for address, keys in client.processing().items() if keys]
            if busy:
                os.kill(started[busy[0]], signal.SIGKILL)
                client.cluster.scale(3)
                seen.append(progress)

    result = solve(hard[0], client, progress=meddle)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(hard[1]))
    assert seen[0].bound <= hard[1] <= seen[0].incumbent and "open subproblems" in str(seen[0])

    client.wait_for_workers(3)
    result = solve(hard[0], client, progress=lambda progress: progress.open > 1 and client.cluster.scale(2))
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(hard[1]))
    wait_until(lambda: len(client.nthreads()) == 2)


def test_the_lead_is_answered_while_a_report_is_lost(tmp_path):
    lost, statuses = [], []

    class LosingClient(Client):
        def submit(self, *arguments, **options):
            """The only worker finishes the task, and leaves before anyone has fetched the report."""
            future = super().submit(*arguments, **options)
            wait_until(future.done)
            self.cluster.scale(0)
            wait_until(lambda: future.status == "lost")
            lost.append(future)
            return future

    def record(_progress):
        """The relay calls this once for each answer to the lead."""
        statuses.extend(future.status for future in lost)

    (tmp_path / "knapsack.lp").write_text(KNAPSACK)
    with (
        ThreadPoolExecutor() as thread,
        LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster,
        LosingClient(cluster, set_as_default=False) as client,
    ):
        solving = thread.submit(solve, tmp_path / "knapsack.lp", client, progress=record)
        wait_until(lambda: statuses.count("lost") >= 20 or solving.done())
        cluster.scale(1)
        result = solving.result()
    assert statuses[:20] == ["lost"] * 20
    assert (result["status"], result["objective"]) == ("optimal", 8)


def test_a_failing_worker_is_an_error_and_the_checkpoint_goes_on(client, hard, tmp_path):
    def fail():
        _worker.run = lambda _: 1 / 0

    def fail_once_there_is_much_to_lose(progress):
        """The trees can start before the heuristic's first good solution arrives."""
        if progress.open > 2 and progress.incumbent is not None and progress.incumbent < 1.1 * hard[1]:
            client.run(fail)

    with pytest.raises(scip_pci.Error, match="ZeroDivisionError"):
        solve(hard[0], client, checkpoint=tmp_path / "state", progress=fail_once_there_is_much_to_lose)
    client.run(repair)
    seen = []
    assert solve(hard[0], client, None, tmp_path / "state", progress=seen.append)["objective"] == hard[1]
    assert seen[0].bound > 0.97 * hard[1] and seen[0].incumbent < 1.1 * hard[1]


def test_a_worker_of_another_version_is_refused_by_name(client, hard):
    def pretend(version):
        import scip_pci

        scip_pci.__version__ = version

    address = next(iter(client.nthreads()))
    try:
        with pytest.raises(scip_pci.VersionError, match=r"worker \d+ at tcp://\S+ has scip-pci 0.0.9"):
            solve(hard[0], client, progress=lambda _: client.run(pretend, "0.0.9"))
        with pytest.raises(scip_pci.VersionError, match=f"{address} has scip-pci 0.0.9"):
            solve(SMALL, client)
    finally:
        client.run(pretend, scip_pci.__version__)


def test_limits_and_ctrl_c_end_the_workers_tasks(client, endless, tmp_path):
    large = tmp_path / "large.txt"
    command("generate", "--sources", 90, "--sinks", 90, "--max-amount", 40, "--output", large)
    for path in (large, endless):
        assert solve(path, client, time_limit=1)["status"] == "timelimit"
        wait_until(lambda: not tasks_running())

    def press_once(progress, pressed=[]):  # noqa: B006
        if not pressed and any(sum(task.cpu_times()[:2]) > 0.5 for task in tasks_running()):
            pressed.append(signal.raise_signal(signal.SIGINT))

    # A job in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    result = solve(endless, client, progress=press_once)
    assert result["status"] == "userinterrupt" and result["solution"] is not None


def test_the_checkpoint_of_format_1_resumes(client, tmp_path):
    shutil.copy(HERE / "format-1.checkpoint", tmp_path / "state")
    model = INSTANCES / "30x30-theta0.2-1.txt"
    assert solve(model, client, 0.0, tmp_path / "state")["status"] == "timelimit"
    result = solve(model, client, checkpoint=tmp_path / "state")
    assert (result["status"], result["objective"]) == ("optimal", alone(model)["objective"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda content: content, "belongs to another model"),
        (lambda content: content[: len(content) // 2], "damaged"),
        (lambda content: content[:-9] + bytes([content[-9] ^ 1]) + content[-8:], "damaged"),
        (lambda content: b"", "damaged"),
        (lambda content: content.replace(b"checkpoint 1", b"checkpoint 3", 1), "format version 3"),
        (lambda content: b"my notes\n", "not a checkpoint"),
    ],
)
def test_an_unusable_checkpoint_is_refused_and_left_alone(client, tmp_path, change, cause):
    content = change((HERE / "format-1.checkpoint").read_bytes())
    (tmp_path / "state").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        solve(SMALL, client, checkpoint=tmp_path / "state")
    assert (tmp_path / "state").read_bytes() == content and os.listdir(tmp_path) == ["state"]


def test_bad_input_names_its_cause(client, tmp_path):
    for path, options, cause in [
        (tmp_path / "missing.lp", {}, "missing.lp: No such file"),
        (SMALL, {"time_limit": -1}, "time limit"),
        (SMALL, {"checkpoint": SMALL}, "already uses that file"),
        (SMALL, {"checkpoint": tmp_path / "no/folder"}, "cannot write"),
        (INSTANCES / "tables/tableau.csv", {"decimal": "dash"}, "invalid value 'dash'"),
    ]:
        with pytest.raises(InputError, match=cause):
            solve(path, client, **options)
    with pytest.raises(OutputError, match="cannot write /dev/full") as caught:
        solve(SMALL, client, solution_file="/dev/full")
    assert caught.value.result["status"] == "optimal"
    failed = module(tmp_path / "missing.lp", "--scheduler", client.scheduler.address)
    assert failed.communicate()[0] == "" and failed.returncode == 2


def test_the_command_listens_on_loopback_and_resumes_after_a_kill(client, hard, tmp_path):
    state = tmp_path / "state"
    killed = module(hard[0], "--workers", 2, "--checkpoint", state)
    wait_until(state.exists)
    family = {killed.pid, *(child.pid for child in psutil.Process(killed.pid).children(recursive=True))}
    sockets = [own for own in psutil.net_connections() if own.pid in family and own.status == "LISTEN"]
    killed.kill()
    assert sockets and {own.laddr.ip for own in sockets} == {"127.0.0.1"}
    # Its output ends only when all that it started have.
    killed.communicate()

    resumed = module(hard[0], "--scheduler", client.scheduler.address, "--checkpoint", state, "--json")
    output, messages = resumed.communicate()
    assert resumed.returncode == 0 and "resuming from" in messages
    assert (json.loads(output)["status"], json.loads(output)["objective"]) == ("optimal", hard[1])
