"""The errors that a user can mend, and the checks that raise them."""

import math
import numbers
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

BAD_INPUT = 2  # the exit status


class InputError(ValueError):
    """A bad argument or file. The message is one line that names the value and the fix.

    Attributes
    ----------
    records : sequence
        The results so far, if it ends a long task.

    Examples
    --------
    >>> from rsbounds import Code
    >>> Code(7, 9)
    Traceback (most recent call last):
    rsbounds.model.errors.InputError: K = 9 exceeds N = 7: give the length N first, then K <= N
    """

    records: Sequence[Any] = ()


class LimitError(InputError):
    """An `InputError` for a request that makes sense, but is past a limit of docs/limits.md.

    Examples
    --------
    >>> from rsbounds import Code
    >>> Code(99999, 9)
    Traceback (most recent call last):
    rsbounds.model.errors.LimitError: N = 99999 is past the limit: use N of at most 65536
    """


def keyword(name: str, value: object = None) -> str:
    """An argument as a message names it: in Python's spelling, between backticks.

    The command line and the page respell that form as a flag, so no message contains a flag.

    >>> keyword("raw_ber"), keyword("layout", "flat")
    ('`raw_ber=`', "`layout='flat'`")
    """
    return f"`{name}={'' if value is None else repr(value)}`"


def whole_number(name: str, value: object, least: int, most: float = math.inf) -> int:
    """`value` as an int, if it is a whole number in the range.

    >>> whole_number("K", 0, 1, 255)
    Traceback (most recent call last):
    rsbounds.model.errors.InputError: K = 0 is not allowed: use a whole number from 1 to 255
    """
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if whole and isinstance(value, numbers.Integral) and least <= int(value) <= most:
        return int(value)
    span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
    what = "an int" if isinstance(value, float) and value.is_integer() else "a whole number"
    raise InputError(f"{name} = {value!r} is not allowed: use {what} {span}")


def real_number(name: str, value: object, least: float, most: float) -> float:
    """`value` as a float, if it is a number in the range, which NaN never is."""
    if isinstance(value, numbers.Real) and not (value < least) and value <= most:
        return float(value)
    shown = value if isinstance(value, numbers.Real) else repr(value)
    raise InputError(f"{name} = {shown} is not allowed: use a number from {least:g} to {most:g}")


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """`value` in lower case, if it is among `choices`."""
    if isinstance(value, str) and value.strip().lower() in choices:
        return value.strip().lower()
    import difflib  # only a refusal needs it

    typed = "".join(filter(str.isalnum, str(value)[:100].lower()))
    # Its letters in another order, as in 16qam, are as good as the name.
    near = [each for each in choices if sorted(each) == sorted(typed)]
    if isinstance(choices, Mapping) and len(typed) > 3:  # a word of its description, as fading
        for each, entry in choices.items():
            words = f"{getattr(entry, 'title', '')} {getattr(entry, 'summary', '')}".lower()
            near += [each] * (typed in re.findall(r"\w+", words))
    near += difflib.get_close_matches(typed, list(choices), 1)
    guess = f"did you mean {near[0]}? Use" if near else "use"
    raise InputError(f"{name} {value!r} is not known: {guess} one of {', '.join(choices)}")
