"""Run tasks through any executor, and try once more those whose worker was lost."""

from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, contextmanager
from queue import Empty, SimpleQueue
from typing import TypeVar

from hullproof.app.jobs.batch.processes import LocalProcesses
from hullproof.app.loop.workers import default_jobs
from hullproof.cases.errors import CaseError

T = TypeVar("T")

_CONNECT_SECONDS = 10


@contextmanager
def local_processes(jobs: int | None) -> Iterator[Executor]:
    pool = LocalProcesses(jobs or default_jobs())
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise CaseError("--scheduler needs Dask: pip install 'hullproof[dask]'") from None
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise CaseError(f"--scheduler {address}: write the address as tcp://HOST:PORT") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CaseError(
            f"--scheduler {address}: no Dask scheduler answers there ({error})"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            raise CaseError(
                f"--scheduler {address}: the cluster has no workers; start some by `dask worker`"
            ) from None
        yield client.get_executor(pure=False)


def as_finished(
    executor: Executor, tasks: Mapping[str, Callable[[], T]]
) -> Generator[tuple[str, T | BaseException], None, None]:
    """Each task's key with its value, as they finish; or with the error, if it was lost twice.

    A task reports its own errors in its value, so one that raises has lost its worker. Where that breaks the whole
    executor, as it does a `ProcessPoolExecutor`, local processes take over.
    """
    finished: SimpleQueue[Future[T]] = SimpleQueue()
    running: dict[Future[T], str] = {}
    waiting, retried = list(tasks)[::-1], set[str]()
    with ExitStack() as stack:
        stack.callback(lambda: [future.cancel() for future in running])
        while waiting or running:
            if waiting and finished.empty():  # an executor may do the work inside `submit`
                key = waiting.pop()
                try:
                    future = executor.submit(tasks[key])
                except BrokenExecutor:
                    executor = stack.enter_context(local_processes(None))
                    future = executor.submit(tasks[key])
                running[future] = key
                future.add_done_callback(finished.put)
                continue
            try:
                future = finished.get(
                    timeout=0.5
                )  # on Windows, Ctrl-C cannot break an endless wait
            except Empty:
                continue
            key = running.pop(future)
            error = (
                RuntimeError("the executor cancelled the task, or has stopped")
                if future.cancelled()
                else future.exception()
            )
            if error is None:
                yield key, future.result()
            elif (
                key in retried or type(error).__name__ == "KilledWorker"
            ):  # Dask has already tried other workers
                yield key, error
            else:
                retried.add(key)
                waiting.append(key)
