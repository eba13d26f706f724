"""A count of operations, which limits the effort of a sweep over automatic noise levels.

The count depends on the request alone, so every machine stops at the same place; a clock would not
do that. The unit is one elementary operation, which takes a core about a nanosecond. Callers
estimate their operations from the sizes of their arrays, to within a small factor.
"""

import contextlib
import math
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class WorkMeter:
    """The number of elementary operations that a calculation or simulation has reported so far."""

    operations: int = 0
    limit: float = math.inf


class TooMuchWorkError(Exception):
    """The calculation inside a `limiting_work` block has used up its operations."""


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


@contextlib.contextmanager
def limiting_work(operations: int) -> Iterator[None]:
    """Raise `TooMuchWorkError` once a `with` block passes `operations`; outer blocks count too."""
    try:
        with measuring_work() as meter:
            meter.limit = operations
            yield
    finally:
        count_work(meter.operations)


def count_work(operations: int) -> None:
    """Add operations to the meter of the innermost `measuring_work` block, if there is one."""
    if (meter := _METER.get()) is not None:
        meter.operations += operations
        if meter.operations > meter.limit:
            raise TooMuchWorkError
