"""Carries tasks from the lead to Dask, which places and reruns them, and their reports back."""

import asyncio
import concurrent.futures
import contextlib
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from distributed import Client, Future

import scip_pci

from .._lead import Lead
from .._native import Error, InputError, VersionError
from . import _worker
from ._progress import Progress

# In seconds: how long the lead is kept from its limits, how often the workers are counted, and how long
# one that solves a whole model has to answer Ctrl-C.
_PATIENCE = 0.1
_HEADCOUNT = 1.0
_GRACE = 10.0
# How often Dask reruns a task whose process failed. Its own settings say so for a worker that dies.
_RETRIES = 2

# A task's report, or the reason why its worker refused it, on its way to the client.
_Download = concurrent.futures.Future[bytes | str]


class OutputError(Error):
    """The solve ended with `result`, but its solution could not be written."""

    def __init__(self, message: str, result: dict[str, Any]) -> None:
        super().__init__(message)
        self.result = result


async def _download(future: Future) -> bytes | str:
    report: bytes | str = await future
    return report


class Relay:
    """For one solve."""

    def __init__(self, client: Client, observer: Callable[[Progress], None]) -> None:
        self._client = client
        self._observer = observer
        self._refusal, self._subproblem = _worker.guards(scip_pci.__version__)
        self._futures: dict[int, Future] = {}
        self._ended: queue.SimpleQueue[tuple[int, _Download]] = queue.SimpleQueue()
        self._start = time.monotonic()
        self._workers = 0
        self._counted = -_HEADCOUNT
        # The key of the task that solves the whole model, and when Ctrl-C came for that.
        self._whole: str | None = None
        self._interrupted: float | None = None
        self._is_passed_on = False
        self._failure: Exception | None = None

    def run(self, arguments: Sequence[str]) -> dict[str, Any]:
        # A worker that leaves meanwhile gives an error here, and each task checks again.
        answers = self._client.run(self._refusal, on_error="ignore")
        if refused := sorted(answer for answer in answers.values() if isinstance(answer, str)):
            raise VersionError("; ".join(refused))
        lead = Lead(arguments)
        try:
            with self._catching_ctrl_c(lead):
                return self._relay(lead)
        finally:
            lead.close()
            # Releasing a future cancels its task and ends its download.
            for future in self._futures.values():
                future.release()

    def _relay(self, lead: Lead) -> dict[str, Any]:
        last: dict[str, Any] = {}
        for header, body in lead.messages():
            if header["kind"] in ("result", "error"):
                last |= header
                continue
            # After a failure the lead is asked to stop, so that it saves its checkpoint.
            report = None
            try:
                if self._failure is None and header["kind"] == "wait":
                    report = self._wait(header)
                elif self._failure is None:
                    self._submit(header, body)
            except Exception as error:
                self._failure = error
            if header["kind"] == "wait":
                lead.answer(self._workers, report, stop=self._failure is not None or self._gives_up())
        status = lead.process.wait()
        if self._failure is not None:
            raise self._failure
        if "result" in last and "message" in last:
            raise OutputError(last["message"], last["result"])
        if "result" in last:
            return dict(last["result"])
        if self._interrupted is not None:
            raise KeyboardInterrupt
        if last:
            raise (InputError if last["bad_input"] else Error)(last["message"])
        raise Error(f"the process that leads the solve ended with exit status {status}")

    def _submit(self, header: dict[str, Any], task: bytes) -> None:
        ticket = header["ticket"]
        future = self._client.submit(self._subproblem, task, pure=False, retries=_RETRIES)
        self._futures[ticket] = future
        # A report is lost if its worker goes, and fetching it then waits until Dask has run the task again.
        # The client's event loop does that waiting, so that this thread goes on answering the lead.
        download = asyncio.run_coroutine_threadsafe(_download(future), self._client.loop.asyncio_loop)
        download.add_done_callback(lambda _: self._ended.put((ticket, download)))
        if header["kind"] == "whole":
            self._whole = str(future.key)

    def _wait(self, header: dict[str, Any]) -> tuple[int, bytes] | None:
        """The ticket and the report of a task, if one ends soon."""
        seconds, before = time.monotonic() - self._start, self._workers
        if seconds > self._counted + _HEADCOUNT:
            self._count_workers()
            self._counted = seconds
        self._observer(Progress(seconds, header["bound"], header["incumbent"], header["open"], self._workers))
        if self._whole and self._interrupted is not None and not self._is_passed_on:
            self._is_passed_on = True
            self._client.run(_worker.interrupt, self._whole, on_error="ignore")
        try:
            ticket, download = self._ended.get(timeout=_PATIENCE if self._workers == before else 0)
        except queue.Empty:
            return None
        return ticket, self._take_report(ticket, download)

    def _count_workers(self) -> None:
        try:
            self._workers = sum(self._client.nthreads().values())
        except Exception as error:
            raise Error(f"the scheduler does not answer: {error}") from error

    def _take_report(self, ticket: int, download: _Download) -> bytes:
        """The report of a download that has ended. It raises an error if the task failed."""
        try:
            report = download.result()
        except Error:
            raise
        except (Exception, concurrent.futures.CancelledError) as error:
            raise Error(f"Dask could not finish a task: {type(error).__name__}: {error}") from error
        if isinstance(report, str):
            raise VersionError(report)
        self._futures.pop(ticket).release()
        return report

    def _gives_up(self) -> bool:
        if self._interrupted is None:
            return False
        return self._whole is None or time.monotonic() > self._interrupted + _GRACE

    @contextlib.contextmanager
    def _catching_ctrl_c(self, lead: Lead) -> Iterator[None]:
        """Unless the program has a handler of its own."""

        def handle(*_: object) -> None:
            if self._interrupted is not None:
                raise KeyboardInterrupt
            self._interrupted = time.monotonic()
            if self._whole is None:
                lead.process.send_signal(signal.SIGINT)

        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
