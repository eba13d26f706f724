"""How a long task tells its caller how far it is, and what it had when it was stopped."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from .errors import InputError

INTERRUPTED = 130  # the customary exit status after Ctrl-C
# Told whenever numba starts to compile. Listening here does not cost the import of numba.
on_compilation: list[Callable[[], None]] = []


class Progress(NamedTuple):
    """How far a long task is.

    Attributes
    ----------
    task : str
        What it is doing.
    frames, errors : int
        Those of the point in hand.
    done : float or None
        The share of the way to the nearest limit, where that is known.

    Examples
    --------
    >>> from rsbounds import Code, bound
    >>> _ = bound(Code(7, 3), "bm", ebn0=[3, 4], progress=lambda step: print(step.done))
    0.0
    0.5
    """

    task: str
    frames: int = 0
    errors: int = 0
    done: float | None = None


Report = Callable[[Progress], None]  # is told how far a long task is


def ignore_progress(step: Progress) -> None:
    """Do nothing, for a caller who wants no reports of progress."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a long task.

    Attributes
    ----------
    records : list
        The results so far.

    Examples
    --------
    >>> Interrupted([]).records
    []
    """

    def __init__(self, records: Sequence[Any]):
        super().__init__()
        self.records = list(records)


@contextlib.contextmanager
def partial_results(so_far: Callable[[Sequence[Any]], Iterable[Any]]) -> Iterator[None]:
    """Hand the results so far to Ctrl-C or an error. `so_far` gets those that it has already."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        raise Interrupted([*so_far(getattr(interrupt, "records", ()))]) from None
    except InputError as error:
        error.records = [*so_far(error.records)]
        raise


def announce_compilation() -> None:
    """Tell whoever listens that this will take a while."""
    for listener in on_compilation.copy():
        listener()
