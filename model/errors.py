"""The exceptions for bad input that a user can fix, and the checks that raise them."""

import functools
import inspect
import math
import numbers
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar

BAD_INPUT = 2  # the exit status
KEYWORD = re.compile(r"`([a-z][a-z0-9_]*)=([^`]*)`")  # how a message marks up an argument
Name = TypeVar("Name", bound=str)
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class InputError(ValueError):
    """A bad argument or file. The message is one line that names the value and the fix.

    Attributes
    ----------
    records : sequence
        The results so far, if the error ends a long task.

    Examples
    --------
    >>> from rsbounds import Code
    >>> Code(7, 9)
    Traceback (most recent call last):
    rsbounds.model.errors.InputError: K = 9 exceeds N = 7: give the length N first, then K <= N
    """

    records: Sequence[Any] = ()  # the type of the records depends on the task


class LimitError(InputError):
    """An `InputError` for a request that makes sense, but is past a limit of docs/limits.md.

    Examples
    --------
    >>> from rsbounds import Code
    >>> Code(99999, 9)
    Traceback (most recent call last):
    rsbounds.model.errors.LimitError: N = 99999 is past the limit: use N of at most 65536
    """


class KeywordInputError(InputError, TypeError):
    """A keyword that the function does not have, for which Python itself raises TypeError."""


class RsboundsWarning(UserWarning):
    """A warning of this package, and the only category that the commands and the page show."""


def warn(message: str) -> None:
    """Issue a warning that points at the first caller outside the package."""
    frame, level = inspect.currentframe(), 1
    package = __name__.partition(".")[0]
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RsboundsWarning, stacklevel=level)


def warn_of_unused(given: Mapping[str, bool], why: str) -> None:
    """Warn of each keyword argument flagged in `given` that it has no effect, for reason `why`."""
    for name, is_given in given.items():
        if is_given:
            warn(f"{keyword(name)} has no effect {why}")


def suggesting_keywords(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a public function answer a mistyped keyword with the nearest keyword that it has."""
    known = [name for name in inspect.signature(function).parameters if name != "self"]
    caller = function.__qualname__.removesuffix(".__init__")
    more = " Give a decoder's own settings as Decoder(name, setting=value)." * ("decoder" in known)

    @functools.wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        for name in kwargs:
            if name not in known:
                near = _nearest("multiplicity" if name == "M" else name, known)
                fix = f"did you mean {keyword(near)}?" if near else f"see help({caller})."
                raise KeywordInputError(f"{caller} has no keyword {name!r}: {fix}{more}")
        return function(*args, **kwargs)

    return checked


def as_list(value: object) -> list[object]:
    """Convert None, one value or several values to a list."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [] if value is None else [value]


def keyword(name: str, value: object = None) -> str:
    """Format a keyword argument for an error message: in Python's spelling, between backticks.

    The command line and the web page respell that form as a flag, so no message contains a flag.

    >>> keyword("raw_ber"), keyword("layout", "flat")
    ('`raw_ber=`', "`layout='flat'`")
    """
    return f"`{name}={'' if value is None else repr(value)}`"


def whole_number(name: str, value: object, least: int, most: float = math.inf) -> int:
    """Return `value` as an int, or raise `InputError` unless it is a whole number in the range.

    >>> whole_number("K", 0, 1, 255)
    Traceback (most recent call last):
    rsbounds.model.errors.InputError: K = 0 is not allowed: use a whole number from 1 to 255
    """
    is_integer = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if is_integer and isinstance(value, numbers.Integral) and least <= int(value) <= most:
        return int(value)
    span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
    what = "an int" if isinstance(value, float) and value.is_integer() else "a whole number"
    raise InputError(f"{name} = {value!r} is not allowed: use {what} {span}")


def real_number(name: str, value: object, least: float, most: float) -> float:
    """Return `value` as a float, or raise `InputError` if it is NaN or not a number in range."""
    if isinstance(value, numbers.Real) and not (value < least) and value <= most:
        return float(value)
    shown = value if isinstance(value, numbers.Real) else repr(value)
    raise InputError(f"{name} = {shown} is not allowed: use a number from {least:g} to {most:g}")


def one_of(name: str, value: object, choices: Collection[Name]) -> Name:
    """Return the allowed choice that the text `value` names, ignoring case and outer spaces."""
    for choice in choices:
        if isinstance(value, str) and value.strip().lower() == choice:
            return choice
    near = _nearest(value, choices)
    guess = f"did you mean {near}? Use" if near else "use"
    raise InputError(f"{name} {value!r} is not known: {guess} one of {', '.join(choices)}")


def _nearest(value: object, choices: Collection[str]) -> str | None:
    import difflib  # only a refusal needs this module

    typed = "".join(filter(str.isalnum, str(value)[:100].lower()))
    # A name with its letters in another order, such as 16qam, is the best guess.
    near = [each for each in choices if sorted(each) == sorted(typed)]
    if isinstance(choices, Mapping) and len(typed) > 3:  # a word of the description, such as fading
        for each, entry in choices.items():
            words = f"{getattr(entry, 'title', '')} {getattr(entry, 'summary', '')}".lower()
            near += [each] * (typed in re.findall(r"\w+", words))
    near += difflib.get_close_matches(typed, list(choices), 1)
    return near[0] if near else None
