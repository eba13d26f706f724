"""Where batches run: on this machine's cores, or on a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from ..runtime.threads import thread_count
from .cluster import Cluster

Result = TypeVar("Result", covariant=True)


class Job(Protocol[Result]):
    """A call that has been started."""

    def result(self) -> Result:
        """Wait for it."""

    def cancel(self) -> object:
        """Give it up."""


class Pool(Protocol):
    """Something that runs jobs; `local` ones share our memory."""

    local: bool

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Job[Result]:
        """Start a job."""

    def concurrency(self) -> int:
        """How many jobs it runs at once."""

    def close(self) -> None:
        """Give up the jobs that have not begun."""


class _Threads:
    local = True

    def __init__(self, count: int):
        self.count, self.executor = count, ThreadPoolExecutor(count)

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Job[Result]:
        return self.executor.submit(function, *arguments)

    def concurrency(self) -> int:
        return self.count

    def close(self) -> None:
        self.executor.shutdown(wait=False, cancel_futures=True)


@contextlib.contextmanager
def open_pool(jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    """Threads, or the workers of the scheduler at that address."""
    threads = thread_count(jobs)
    pool: Pool = _Threads(threads) if scheduler is None else Cluster(scheduler, jobs)
    with contextlib.closing(pool):
        yield pool
