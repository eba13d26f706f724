"""Run batches on a pool: either this machine's cores or a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from ..runtime.threads import thread_count
from .cluster import Cluster

Result = TypeVar("Result", covariant=True)


class Job(Protocol[Result]):
    """A job is a function call that has been submitted to a pool."""

    def result(self) -> Result:
        """Wait for the job to finish, and return its result."""

    def cancel(self) -> object:
        """Cancel the job."""


class Pool(Protocol):
    """A pool runs jobs. A `local` pool runs them in this process, so they share its memory."""

    local: bool

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Job[Result]:
        """Start `function(*arguments)`, and return its job."""

    def concurrency(self) -> int:
        """Return the number of jobs that the pool runs at once."""

    def close(self) -> None:
        """Cancel the jobs that have not started."""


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
    """Open a pool of `jobs` threads, or of Dask workers if `scheduler` gives an address."""
    threads = thread_count(jobs)
    pool: Pool = _Threads(threads) if scheduler is None else Cluster(scheduler, jobs)
    with contextlib.closing(pool):
        yield pool
