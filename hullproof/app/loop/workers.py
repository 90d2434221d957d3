"""Where the loop's tasks run: in this process, or in a pool. Results never depend on which."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_DEFAULT_JOBS = 4
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# Two parameters of glibc's mallopt, and the bytes that each is set to.
_TRIM_THRESHOLD = -1
_MMAP_THRESHOLD = -3
_KEPT_WHEN_FREE = 160 << 20
_LARGEST_ON_THE_HEAP = 32 << 20


class InProcess(Executor):
    """Runs each task as it is given."""

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


class _Processes(ProcessPoolExecutor):
    """A pool that Ctrl-C leaves to its owner, who can stop it at once."""

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        if not hasattr(signal, "pthread_sigmask"):
            return super().submit(fn, *args, **kwargs)
        # A worker may start here, and must not be open to Ctrl-C while it loads.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return super().submit(fn, *args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def stop(self) -> None:
        """End the workers, whatever they are doing. The standard pool has no public way to."""
        for process in list((getattr(self, "_processes", None) or {}).values()):
            process.terminate()
        # Or the pool would wait for ever for the rest of a result that was being sent.
        if results := getattr(self, "_result_queue", None):
            results._writer.close()


def is_parallel(pool: Executor) -> bool:
    """Return whether its tasks run in other processes."""
    return not isinstance(pool, InProcess)


def beside(pool: Executor, work: Callable[[], T]) -> "Future[T]":
    """Begin work that hands its tasks to the pool, so that it fills the gaps in other such work.

    It waits for those tasks in a thread. If the pool has no processes, it is done at once.
    """
    if not is_parallel(pool):
        return pool.submit(work)
    future: Future[T] = Future()

    def work_and_tell() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work_and_tell, daemon=True).start()
    return future


def keep_freed_memory() -> None:
    """Stop glibc from handing each large array back to the system, only to fetch it again.

    This is for processes of our own, not for a caller's.
    """
    if sys.platform != "linux":
        return
    library = ctypes.CDLL(None)
    if hasattr(library, "mallopt"):
        library.mallopt(_MMAP_THRESHOLD, _LARGEST_ON_THE_HEAP)
        library.mallopt(_TRIM_THRESHOLD, _KEPT_WHEN_FREE)


def _start_worker() -> None:
    from threadpoolctl import threadpool_limits

    keep_freed_memory()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    threadpool_limits(1)


def default_jobs() -> int:
    """Return how many processes a command uses, unless it is told."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_JOBS)


@contextmanager
def workers(jobs: int) -> Iterator[Executor]:
    """Yield an executor. The matrices are small, so each process does its algebra on one thread."""
    if jobs == 1:
        from threadpoolctl import threadpool_limits

        with threadpool_limits(1):
            yield InProcess()
        return
    # gmsh and the BLAS libraries keep threads and state that do not survive a fork.
    with _Processes(jobs, get_context("spawn"), _start_worker) as pool:
        try:
            yield pool
        except BaseException:
            pool.stop()
            raise
