"""A count of operations, which limits the effort of a sweep over automatic noise levels.

The count depends on the request alone, so every machine stops at the same place; a clock would not
do that. The unit is one elementary operation, which takes a core about a nanosecond. Callers
estimate their operations from the sizes of their arrays, to within a small factor.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class WorkMeter:
    """The number of elementary operations that a calculation or simulation has reported so far."""

    operations: int = 0


_METER: ContextVar[WorkMeter | None] = ContextVar("meter", default=None)


@contextlib.contextmanager
def measuring_work() -> Iterator[WorkMeter]:
    """Count the operations that this thread reports in a `with` block, apart from outer blocks.

    >>> with measuring_work() as meter:
    ...     count_work(5)
    >>> meter.operations
    5
    """
    token = _METER.set(meter := WorkMeter())
    try:
        yield meter
    finally:
        _METER.reset(token)


def count_work(operations: int) -> None:
    """Add operations to the meter of the innermost `measuring_work` block, if there is one."""
    if (meter := _METER.get()) is not None:
        meter.operations += operations
