"""Independent solves, spread over this machine's cores, the ranks of mpiexec, or the caller's executor."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, nullcontext
from contextvars import ContextVar
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

from crackfront.common.errors import AnalysisError, InputError, described
from crackfront.common.machine.processes import alone, being_alone, launched_world, on_root
from crackfront.common.machine.threads import Turns

_EXECUTOR: ContextVar[Executor | None] = ContextVar("executor", default=None)
_one_start_at_a_time = Turns()


@contextmanager
def sharing_with(executor: object) -> Iterator[None]:
    """Within the block, this thread's tasks go to the caller's executor, if it is not None. It is left running."""
    if not (executor is None or isinstance(executor, Executor)):
        raise InputError(
            f"executor is {described(executor)}",
            remedy="Give a concurrent.futures executor. For Dask, that is client.get_executor()",
        )
    token = _EXECUTOR.set(executor)
    try:
        with being_alone() if executor else nullcontext():  # any other ranks are that executor's workers
            yield
    finally:
        _EXECUTOR.reset(token)


def has_executor() -> bool:
    return _EXECUTOR.get() is not None


def is_shared_out(workers: int) -> bool:
    """Whether tasks will run side by side, so that each should keep to one thread."""
    return workers > 1 or has_executor()


def run_all[T](
    tasks: Sequence[Callable[[], T]],
    workers: int = 1,
    on_done: Callable[[int], None] = lambda count: None,
    on_result: Callable[[int, T], None] = lambda index, result: None,
) -> list[T]:
    """The results of picklable `tasks`, in order, on every rank.

    `on_done` hears how many have finished, and `on_result` gets each as it comes. Under mpiexec the first rank hands
    out the tasks and the others do them, whatever `workers` is. Where no process can be started, this one does them.
    """
    results: dict[int, T] = {}

    def take(index: int, result: T) -> None:
        results[index] = result
        on_result(index, result)
        on_done(len(results))

    if (given := _EXECUTOR.get()) is not None:
        _collect([given.submit(alone, task) for task in tasks], take)
    elif (world := launched_world()) is not None:
        from mpi4py.futures import MPICommExecutor

        executor: Any
        with MPICommExecutor(world) as executor:
            if executor is not None:
                _collect([executor.submit(alone, task) for task in tasks], take)
        results = on_root(world, lambda: results)
    else:
        with _started(tasks, min(workers, len(tasks))) as futures:
            _collect(futures, take)
        for index in range(len(futures), len(tasks)):
            take(index, tasks[index]())
    return [results[index] for index in range(len(tasks))]


def _collect[T](futures: list[Future[T]], take: Callable[[int, T], None]) -> None:
    places = {future: index for index, future in enumerate(futures)}
    try:
        for future in as_completed(futures):
            take(places[future], future.result())
    finally:
        for future in futures:
            future.cancel()


class _Worker(SpawnProcess):
    @_one_start_at_a_time
    def start(self) -> None:
        """Start without running the user's script again, which holds no task and may have no main guard."""
        main = sys.modules["__main__"]
        if not getattr(getattr(main, "__spec__", None), "name", "").startswith("crackfront."):
            sys.modules["__main__"] = ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = main


class _Context(SpawnContext):
    """Spawned, since MPI and OpenMP do not survive a fork. It knows its own workers from other threads'."""

    def __init__(self) -> None:
        self.workers: list[_Worker] = []

    def Process(self, *arguments: Any, **keywords: Any) -> _Worker:  # type: ignore[override]
        self.workers.append(_Worker(*arguments, **keywords))
        return self.workers[-1]

    def kill(self) -> None:
        for worker in self.workers:
            if worker.is_alive():
                worker.kill()


@contextmanager
def _started[T](tasks: Sequence[Callable[[], T]], workers: int) -> Iterator[list[Future[T]]]:
    """The tasks, at work in a pool of processes; none if they are better done here, or no process may start."""
    context, futures = _Context(), list[Future[T]]()
    with ExitStack() as stack:
        if workers > 1 and not multiprocessing.current_process().daemon:  # as a Pool's worker is
            try:
                pool = stack.enter_context(ProcessPoolExecutor(workers, context, _start_worker))
                futures = [pool.submit(alone, task) for task in tasks]
            except (OSError, NotImplementedError):  # a sandbox may have no semaphores, or allow no process
                context.kill()
        try:
            yield futures
        except BrokenProcessPool as error:
            raise AnalysisError(
                "a worker process died, perhaps for lack of memory. Try one worker: --workers 1, or workers=1."
            ) from error
        except BaseException:
            context.kill()
            raise


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
