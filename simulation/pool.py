"""Simulate batches of frames in parallel, on this machine's cores or on a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from ..runtime.threads import thread_count
from .cluster import Cluster

Result = TypeVar("Result", covariant=True)


class Job(Protocol[Result]):
    """A function call that has been submitted to a pool of threads or Dask workers."""

    def result(self) -> Result:
        """Wait for the submitted function call to finish, and return its result."""

    def cancel(self) -> object:
        """Cancel a function call that was submitted to a pool of workers."""


class Pool(Protocol):
    """A pool of workers for simulation. A `local` pool shares this process's memory."""

    local: bool

    def submit(self, function: Callable[..., Result], *arguments: Any) -> Job[Result]:
        """Start `function(*arguments)` on a worker, and return a handle to the result."""

    def concurrency(self) -> int:
        """Return the number of jobs that the pool of workers runs at once."""

    def close(self) -> None:
        """Close the pool of workers, and cancel the jobs that have not started."""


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
