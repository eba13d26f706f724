"""Progress reports from a long task, and the partial results of a task that is stopped."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from .errors import InputError

INTERRUPTED = 130  # the customary exit status after Ctrl-C
# These functions are called whenever numba starts to compile. Adding one does not import numba.
on_compilation: list[Callable[[], None]] = []
# These functions receive a long task's finished records, and the number that the task will have.
on_records: list[Callable[[Sequence[Any], int], None]] = []


class Progress(NamedTuple):
    """A report of how far a long task has got.

    Attributes
    ----------
    task : str
        A description of the current step.
    frames, errors : int
        The numbers of frames and of frame errors so far at the current point.
    done : float or None
        The fraction of the way to the nearest stopping limit, if that fraction is known.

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


Report = Callable[[Progress], None]  # a function that receives progress reports


def ignore_progress(step: Progress) -> None:
    """Do nothing, for a caller who wants no reports of progress."""


class Interrupted(KeyboardInterrupt):
    """The KeyboardInterrupt that Ctrl-C raises during a long task, with the results so far.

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
def partial_results(so_far: Callable[[Sequence[Any]], Iterable[object]]) -> Iterator[None]:
    """Attach the results so far to a KeyboardInterrupt or an `InputError` raised inside `with`.

    `so_far` takes the records that the exception already carries, and returns those to attach.
    """
    try:
        yield
    except KeyboardInterrupt as interrupt:
        raise Interrupted([*so_far(getattr(interrupt, "records", ()))]) from None
    except InputError as error:
        error.records = [*so_far(error.records)]
        raise


def announce_compilation() -> None:
    """Tell each listener in `on_compilation` that numba has started a slow compilation."""
    for listener in on_compilation.copy():
        listener()


def announce_records(finished: Sequence[object], total: int) -> None:
    """Pass the records so far, and their number in the end, to each listener in `on_records`."""
    for listener in on_records:
        listener(finished, total)
