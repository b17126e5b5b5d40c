"""One interface to the local cores and to a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TypeVar

from ..errors import WarehouseError

Task = TypeVar("Task")
Result = TypeVar("Result")
_CONNECT_TIMEOUT_S = 10
_TASKS_PER_WORKER = 2


class Workers:
    """Runs tasks on threads (the kernels release the GIL), or on the cluster at `scheduler`."""

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        self._scheduler = scheduler
        self._stack = ExitStack()
        self._count_workers: Callable[[], int] = lambda: jobs or _local_cores()
        self._cluster_errors: tuple[type[Exception], ...] = ()
        self._executor = self._connect(scheduler, jobs) if scheduler else self._start_threads()

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Results in the order of the tasks. Only a few are in flight, so memory stays flat."""
        running: deque[Future[Result]] = deque()
        try:
            for task in tasks:
                running.append(self._executor.submit(work, task))
                while len(running) > _TASKS_PER_WORKER * self._count_workers():
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except self._cluster_errors as error:
            raise WarehouseError(
                f"The Dask cluster at {self._scheduler} lost the work ({type(error).__name__}). "
                "Run the command again: it goes on from what was finished."
            ) from error

    @property
    def local_threads(self) -> int:
        """The tasks that run at once in this process's memory."""
        return 0 if self._scheduler else self._count_workers()

    def close(self) -> None:
        self._stack.close()

    def _start_threads(self) -> Executor:
        executor = ThreadPoolExecutor(self._count_workers())
        self._stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        return executor

    def _connect(self, address: str, jobs: int | None) -> Executor:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise WarehouseError("--scheduler needs Dask: pip install 'dask[distributed]'.") from None
        try:
            client = self._stack.enter_context(
                Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
            )
        except (OSError, ValueError) as error:
            raise WarehouseError(f"No Dask scheduler answers at {address}: {error}") from None
        self._cluster_errors = (KilledWorker, CancelledError, OSError)
        # A queue's workers come and go, so they are counted again as the work goes on.
        self._count_workers = lambda: jobs or max(sum(client.nthreads().values()), 1)
        executor: Executor = client.get_executor(pure=False)
        return executor


def _local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
