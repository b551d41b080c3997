"""What runs on a Dask worker."""

import signal
import subprocess
import threading
from collections.abc import Callable

from distributed import Worker, get_worker

from .. import _lead
from .._native import Error

# The seconds between two looks at whether a task is still wanted.
_PATIENCE = 0.2

# The processes of the running tasks, by their keys.
_running: dict[str, subprocess.Popen[bytes]] = {}


def guards(version: str) -> tuple[Callable[[Worker], str | None], Callable[[bytes], bytes | str]]:
    """A function that says why a worker is refused, and one that returns that or else a task's report.

    Both are local, so Dask sends their code. They then also run where the package is missing or old.
    """

    def refusal(dask_worker: Worker) -> str | None:
        try:
            import scip_pci.dask

            found = None if scip_pci.__version__ == version else f"has scip-pci {scip_pci.__version__}"
        except ImportError as error:
            found = f"cannot import scip_pci.dask ({error})"
        name = f"{dask_worker.name} at {dask_worker.address}"
        return found and f"worker {name} {found}, but the client has scip-pci {version}"

    def subproblem(task: bytes) -> bytes | str:
        if refused := refusal(get_worker()):
            return refused
        from scip_pci.dask._worker import run

        return run(task)

    return refusal, subproblem


def run(task: bytes) -> bytes:
    """Runs a task in a process of its own, which ends if Dask cancels the task."""
    worker = get_worker()
    key = worker.get_current_task()
    with _lead.start("work", stderr=subprocess.PIPE) as process:
        _running[str(key)] = process
        ended = threading.Event()

        def watch() -> None:
            while not ended.wait(_PATIENCE):
                if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                    process.kill()

        threading.Thread(target=watch, daemon=True).start()
        try:
            report, messages = process.communicate(task)
        finally:
            ended.set()
            _running.pop(str(key), None)
    if process.returncode != 0:
        cause = messages.decode(errors="replace").strip()[-2000:] or f"exit status {process.returncode}"
        raise Error(f"a task failed on worker {worker.name} at {worker.address}: {cause}")
    return report


def interrupt(key: str) -> None:
    """Passes Ctrl-C on to a task that solves a whole model, if it runs here."""
    if process := _running.get(key):
        process.send_signal(signal.SIGINT)


def ignore_ctrl_c() -> None:
    """A terminal sends it to local workers too, which must live to report."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
