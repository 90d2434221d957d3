"""An executor of local processes in which a crash costs only the task that was running.

The standard library's pool fails every task once one worker dies, and starts its workers by importing the caller's
script again. Here each thread talks to a process of its own through that process's standard streams, and replaces it
when it dies. A worker ends when its input closes, so none outlives the caller by more than one task.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from signal import SIG_IGN, SIGINT, signal
from typing import Any, TypeVar

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerCrashError(RuntimeError):
    """The process that ran a task ended without an answer."""


class LocalProcesses(ThreadPoolExecutor):
    """Tasks must be functions of a module that can be imported. Workers start when first needed."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._guard, self._stopped = threading.Lock(), False

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        return super().submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, running tasks are stopped too."""
        super().shutdown(wait=not cancel_futures, cancel_futures=cancel_futures)
        with self._guard:
            self._stopped, workers = True, list(self._workers.values())
        for worker in workers:
            worker.kill()
        super().shutdown()
        for thread in list(self._workers):
            self._discard(thread)

    def _call(self, task: object) -> Any:
        thread, message = threading.get_ident(), pickle.dumps(pickle.dumps(task))
        with self._guard:
            if self._stopped:
                raise WorkerCrashError("the workers were stopped")
            if thread not in self._workers:
                self._workers[thread] = _start()
        worker = self._workers[thread]
        assert worker.stdin and worker.stdout
        try:
            worker.stdin.write(message)
            worker.stdin.flush()
            answer = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            status = self._discard(thread)
            how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
            raise WorkerCrashError(f"its process {how}, perhaps for want of memory") from None
        succeeded, value = pickle.loads(answer)
        if not succeeded:
            raise value
        return value

    def _discard(self, thread: int) -> int:
        with self._guard:
            worker = self._workers.pop(thread)
        with suppress(OSError), worker:  # closes its streams
            pass
        return worker.wait()


def _start() -> "subprocess.Popen[bytes]":
    paths = {"PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path)}
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | _ONE_THREAD | paths
    )


def serve() -> None:
    """A worker's life. Messages are pickled twice, so that one which cannot be rebuilt leaves the stream in step."""
    signal(SIGINT, SIG_IGN)  # Ctrl-C is the parent's to handle
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the answers

    from hullproof.app.loop.workers import keep_freed_memory

    keep_freed_memory()
    with suppress(EOFError, BrokenPipeError):
        while True:
            pickle.dump(_answer(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
    os._exit(0)


def _answer(message: bytes) -> bytes:
    try:
        function, args, kwargs = pickle.loads(message)
        return pickle.dumps((True, function(*args, **kwargs)))
    except Exception as error:
        error.add_note(traceback.format_exc())
        return pickle.dumps((False, error))
