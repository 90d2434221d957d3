"""An executor of local processes in which a crash costs only the task that was running.

The standard library's pool fails every task once one worker dies, and starts its workers by
importing the caller's script again. Here each thread talks to a process of its own through that
process's standard streams, and replaces it when it dies. A worker ends when its input closes, so
none outlives the caller by more than one task.

Messages are pickled twice, so that one which cannot be rebuilt leaves the stream in step.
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

_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
# File descriptors.
_STDOUT = 1
_STDERR = 2


class WorkerCrashError(RuntimeError):
    """The process that ran a task ended without an answer."""


class LocalProcesses(ThreadPoolExecutor):
    """An executor whose workers are processes, which start when they are first needed.

    Its tasks must be functions of a module that can be imported.
    """

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._worker_of_thread: dict[int, subprocess.Popen[bytes]] = {}
        self._workers_lock = threading.Lock()
        self._stopped = False

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        return super().submit(self._run_on_worker, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the workers. With `cancel_futures`, running tasks are stopped too."""
        super().shutdown(wait=not cancel_futures, cancel_futures=cancel_futures)
        with self._workers_lock:
            self._stopped = True
            workers = list(self._worker_of_thread.values())
        for worker in workers:
            worker.kill()
        super().shutdown()
        for thread in list(self._worker_of_thread):
            self._discard_worker(thread)

    def _run_on_worker(self, task: object) -> Any:
        """Return the value of a task from this thread's worker, or raise what the task raised."""
        thread = threading.get_ident()
        message = pickle.dumps(pickle.dumps(task))
        with self._workers_lock:
            if self._stopped:
                raise WorkerCrashError("the workers were stopped")
            if thread not in self._worker_of_thread:
                self._worker_of_thread[thread] = _start_worker()
        worker = self._worker_of_thread[thread]
        assert worker.stdin and worker.stdout
        try:
            worker.stdin.write(message)
            worker.stdin.flush()
            answer = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            status = self._discard_worker(thread)
            how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
            raise WorkerCrashError(f"its process {how}, perhaps for want of memory") from None
        succeeded, value = pickle.loads(answer)
        if not succeeded:
            raise value
        return value

    def _discard_worker(self, thread: int) -> int:
        """Close the streams of a thread's worker, wait for its end, and return its exit status."""
        with self._workers_lock:
            worker = self._worker_of_thread.pop(thread)
        with suppress(OSError), worker:  # leaving the block closes the streams
            pass
        return worker.wait()


def _start_worker() -> "subprocess.Popen[bytes]":
    """Return a new process that runs `serve`, and can import all that this one can."""
    python_path = os.pathsep.join(os.path.abspath(path) for path in sys.path)
    environment = os.environ | _ONE_THREAD | {"PYTHONPATH": python_path}
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def serve() -> None:
    """Answer the tasks that arrive on standard input until it closes. This is a worker's life."""
    signal(SIGINT, SIG_IGN)  # Ctrl-C is the parent's to handle
    answers = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)  # whatever a library prints must not get among the answers

    # Libraries may print as they load, so none is loaded before this.
    from hullproof.app.loop.workers import keep_freed_memory

    keep_freed_memory()
    with suppress(EOFError, BrokenPipeError):
        while True:
            message = pickle.load(sys.stdin.buffer)
            pickle.dump(_answer(message), answers)
            answers.flush()
    os._exit(0)


def _answer(message: bytes) -> bytes:
    """Run a task, and return pickled whether it succeeded, with its value or its error."""
    try:
        function, args, kwargs = pickle.loads(message)
        return pickle.dumps((True, function(*args, **kwargs)))
    except Exception as error:
        error.add_note(traceback.format_exc())
        return pickle.dumps((False, error))
