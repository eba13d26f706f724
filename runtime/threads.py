"""The number of threads to run. Compiled code releases the GIL, so threads can use all cores."""

import os

from ..model import limits
from ..model.errors import whole_number


def thread_count(jobs: int | None) -> int:
    """Return `jobs`, or if it is None, the number of cores that this process may use.

    >>> thread_count(3)
    3
    """
    if jobs is not None:
        return whole_number("jobs", jobs, 1, limits.JOBS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
