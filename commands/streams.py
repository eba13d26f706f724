"""This module prepares standard output and standard error for a reader that stops, as `head` does.

Python raises BrokenPipeError at every later write and again at exit, and typer and rich each turn
that error into exit status 1.
"""

import errno
import io
import os
import sys
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

CUT_SHORT = 141  # the exit status that a shell reports for a tool whose reader has stopped


class OutputClosed(Exception):
    """This exception is raised once, when the reader of standard output has stopped reading."""


class _Messages(io.FileIO):
    """A redirected standard error, which discards the messages that cannot be written."""

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self.fileno())
            self.report(error)
            return super().write(data)

    def report(self, error: OSError) -> None:
        """Ignore the failed write, since a lost message must not end the command."""


class _Results(_Messages):
    """A redirected standard output, which reports one failed write and discards later writes."""

    def report(self, error: OSError) -> None:
        """Raise `OutputClosed` for a closed pipe, and the error itself for any other failure."""
        closed_on_windows = os.name == "nt" and error.errno == errno.EINVAL
        if isinstance(error, BrokenPipeError) or closed_on_windows:
            raise OutputClosed from None
        raise error


def _reopened(stream: TextIO | None, file_type: type[_Messages], errors: str) -> TextIO:
    if stream is None:  # the shell closed the stream before Python started
        return open(os.devnull, "w", errors=errors)
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty() or stream not in (sys.__stdout__, sys.__stderr__):
        stream.reconfigure(errors=errors)
        return stream
    file = io.BufferedWriter(file_type(stream.fileno(), "w", closefd=False))
    by_line = stream.line_buffering or stream.write_through
    return io.TextIOWrapper(file, stream.encoding, errors, line_buffering=by_line)


def prepare_streams() -> None:
    """Make the standard streams survive a closed pipe, and a letter that their encoding lacks."""
    sys.stdout = _reopened(sys.stdout, _Results, "replace")
    sys.stderr = _reopened(sys.stderr, _Messages, "backslashreplace")
