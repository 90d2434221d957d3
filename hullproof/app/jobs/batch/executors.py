"""Run tasks through any executor, and try once more those whose worker was lost."""

from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import (
    AbstractContextManager,
    ExitStack,
    closing,
    contextmanager,
    nullcontext,
    suppress,
)
from queue import Empty, SimpleQueue
from typing import TypeVar

from hullproof.app.jobs.batch.processes import LocalProcesses
from hullproof.app.loop.workers import default_jobs
from hullproof.cases.errors import CaseError

T = TypeVar("T")

_CONNECT_SECONDS = 10  # for a Dask scheduler to answer
_FIRST_WORKER_SECONDS = 60  # for its cluster to have a worker
_POLL_SECONDS = 0.5  # on Windows, Ctrl-C cannot break an endless wait
_DASK_CLOSED = "the Dask client was closed, or has lost its scheduler"


class ExecutorClosedError(RuntimeError):
    """The executor was closed while it still had tasks."""


def open_executor(
    executor: Executor | str | None, jobs: int | None
) -> AbstractContextManager[Executor]:
    """Return a context for the caller's own executor, a Dask address, or else local processes."""
    if executor is None:
        return local_processes(jobs)
    if isinstance(executor, str):
        return dask_cluster(executor)
    return nullcontext(executor)


@contextmanager
def local_processes(jobs: int | None) -> Iterator[Executor]:
    """Give an executor of local processes, which are stopped when the block ends."""
    pool = LocalProcesses(jobs or default_jobs())
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """Give the executor of the Dask scheduler at this address, once it has a worker."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise CaseError("--scheduler needs Dask: pip install 'hullproof[dask]'") from None
    option = f"--scheduler {address}"
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise CaseError(f"{option}: write the address as tcp://HOST:PORT") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CaseError(f"{option}: no Dask scheduler answers there ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise CaseError(
                f"{option}: the cluster has no workers; start some by `dask worker`"
            ) from None
        yield client.get_executor(pure=False)


def as_finished(
    executor: Executor, tasks: Mapping[str, Callable[[], T]]
) -> Generator[tuple[str, T | BaseException], None, None]:
    """Yield each task's key with its value as they finish, or with the error if it was lost twice.

    A task reports its own errors in its value, so one that raises has lost its worker. Where that
    breaks the whole executor, as it does a `ProcessPoolExecutor`, local processes take over.

    If the executor is closed meanwhile, each task that is left gets an `ExecutorClosedError`.
    """
    left = dict(tasks)
    try:
        with closing(_with_retries(executor, tasks)) as answers:
            for key, answer in answers:
                del left[key]
                yield key, answer
    except ExecutorClosedError as error:
        yield from ((key, error) for key in left)


def _with_retries(
    executor: Executor, tasks: Mapping[str, Callable[[], T]]
) -> Generator[tuple[str, T | BaseException], None, None]:
    """Yield what `as_finished` does, until the executor is found to be closed."""
    waiting = list(reversed(list(tasks)))  # the next task is the last
    running: dict[Future[T], str] = {}
    finished: SimpleQueue[Future[T]] = SimpleQueue()
    retried: set[str] = set()
    refusal: ExecutorClosedError | None = None
    with ExitStack() as stack:
        stack.callback(_cancel, running)
        while waiting or running:
            # An executor may do the work inside `submit`, so what is finished is handed on first.
            if waiting and finished.empty():
                key = waiting.pop()
                try:
                    future = executor.submit(tasks[key])
                except BrokenExecutor:
                    executor = stack.enter_context(local_processes(None))
                    future = executor.submit(tasks[key])
                except Exception as refused:
                    # The standard executors raise this once they are shut down.
                    if not (isinstance(refused, RuntimeError) or _dask_has_closed(executor)):
                        raise
                    refusal = ExecutorClosedError(_why_closed(executor, refused))
                    waiting.clear()
                    continue
                running[future] = key
                future.add_done_callback(finished.put)
                continue
            future = _wait_for_next(finished, executor)
            key = running.pop(future)
            error = _error_of(future)
            if error is None:
                yield key, future.result()
            elif _dask_has_closed(executor):
                refusal = ExecutorClosedError(_DASK_CLOSED)
            elif key in retried or _dask_has_retried(error):
                yield key, error
            else:
                retried.add(key)
                waiting.append(key)
    if refusal:
        raise refusal


def _cancel(running: Mapping[Future[T], str]) -> None:
    for future in running:
        future.cancel()


def _wait_for_next(finished: SimpleQueue[Future[T]], executor: Executor) -> Future[T]:
    """Return the next to finish. A Dask client that has closed may never finish its futures."""
    while True:
        with suppress(Empty):
            return finished.get(timeout=_POLL_SECONDS)
        if _dask_has_closed(executor):
            raise ExecutorClosedError(_DASK_CLOSED)


def _error_of(future: Future[T]) -> BaseException | None:
    if future.cancelled():
        return RuntimeError("the executor cancelled the task, or has stopped")
    return future.exception()


def _dask_has_closed(executor: Executor) -> bool:
    client = getattr(executor, "_client", None)
    return getattr(client, "status", None) in ("closing", "closed")


def _why_closed(executor: Executor, error: Exception) -> str:
    return _DASK_CLOSED if _dask_has_closed(executor) else f"the executor has stopped ({error})"


def _dask_has_retried(error: BaseException) -> bool:
    """Return whether this is the error that Dask raises once it has tried other workers itself."""
    return type(error).__name__ == "KilledWorker"
