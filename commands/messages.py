"""This module formats errors and warnings for the command line and the page.

The command line prints the warnings after the results, and an error last.
"""

import ast
import contextlib
import re
import shlex
import sys
import warnings
from collections.abc import Iterator

from ..model.errors import KEYWORD, RsboundsWarning

# The flags that are not their keyword with - for _.
_FLAGS = {"m": "--symbol-bits", "multiplicity": "-M", "lists": "--list", "width": "--plot-width"}
_errors: list[str] = []  # the error lines that wait for the end of the command


def flag_of(keyword: str) -> str:
    """Return the flag that stands for a keyword of the Python functions."""
    return _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))


def one_line(kind: str, message: object) -> str:
    """Return an error or a warning as one line, with each Python keyword respelt as a flag.

    >>> one_line("error", "give `raw_ber=`, `ebn0=[6, 6.5]` or `layout='flat'`")
    'error: give --raw-ber, --ebn0 6,6.5 or --layout flat'
    """
    return " ".join([f"{kind}:", *KEYWORD.sub(_as_flag, str(message)).split()])


def _as_flag(match: re.Match[str]) -> str:
    try:
        value = ast.literal_eval(match[2] or "True")
    except (ValueError, SyntaxError):  # as for inf
        value = match[2]
    if match[2].startswith("0x"):  # a polynomial is known by its hex digits
        value = match[2]
    if value is True:
        return flag_of(match[1])
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"{flag_of(match[1])} {shlex.quote(text)}"


def report_error(message: object) -> None:
    """Keep an error for the end of the command, so that the results so far can be printed first."""
    _errors.append(one_line("error", message))


@contextlib.contextmanager
def printing_messages_last() -> Iterator[None]:
    """Print the package's warnings in a `with` block, then any error, however the block ends."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default", UserWarning)  # whatever PYTHONWARNINGS says
        try:
            yield
        finally:
            own = [each.message for each in caught if isinstance(each.message, RsboundsWarning)]
            lines = [*(one_line("warning", message) for message in own), *_errors]
            _errors.clear()
            for line in dict.fromkeys(lines):
                print(line, file=sys.stderr)
