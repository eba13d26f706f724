"""The web page's errors and warnings, each with the form field that caused the message."""

import contextlib
import re
import threading
import warnings
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from ..commands.messages import flag_of, one_line
from ..model.errors import InputError, RsboundsWarning


class Message(NamedTuple):
    """One line for the user. Without a `field`, the line stands with the results that it is on."""

    kind: Literal["error", "warning", "note"]
    text: str
    field: str = ""

    def beside(self, fields: Iterable[str]) -> "Message":
        """Return the message with the first of these fields whose option the text names.

        >>> Message("error", "error: give --sent, or --type").beside(["type", "sent"]).field
        'sent'
        """
        by_flag = {flag_of(name): name for name in fields}
        named = (by_flag[flag] for flag in re.findall(r"-[\w-]+", self.text) if flag in by_flag)
        return self if self.field else self._replace(field=next(named, ""))


class FieldError(InputError):
    """Bad input in one field of the web form."""

    def __init__(self, field: str, message: object):
        super().__init__(str(message))
        self.field = field


def error_message(error: InputError) -> Message:
    """Return the command line's words for an error, with the error's field if that is known."""
    field = error.field if isinstance(error, FieldError) else ""
    return Message("error", one_line("error", error), field)


@contextlib.contextmanager
def reading_field(field: str) -> Iterator[None]:
    """Attribute any bad input that a `with` block finds to this field of the web form."""
    try:
        yield
    except FieldError:
        raise
    except InputError as error:
        raise FieldError(field, error) from None


class _WarningRouter:
    """Hands each warning to the thread that issued it; `catch_warnings` alone is process-wide."""

    def __init__(self) -> None:
        self._open: list[tuple[int, list[Message]]] = []
        self._lock, self._catching = threading.Lock(), contextlib.ExitStack()

    def _show(self, message: Warning | str, *_: object, **__: object) -> None:
        if not isinstance(message, RsboundsWarning):
            return
        with self._lock:
            own = [each for each in self._open if each[0] == threading.get_ident()]
            for _thread, found in (own or self._open)[-1:]:  # a pool's thread has no list
                if (line := Message("warning", one_line("warning", message))) not in found:
                    found.append(line)

    @contextlib.contextmanager
    def collecting(self) -> Iterator[list[Message]]:
        """Yield a list that receives this thread's warnings, in place of the server's terminal."""
        found: list[Message] = []
        with self._lock:
            if not self._open:
                self._catching.enter_context(warnings.catch_warnings())
                warnings.simplefilter("always", UserWarning)
                warnings.showwarning = self._show
            self._open.append((threading.get_ident(), found))
        try:
            yield found
        finally:
            with self._lock:
                self._open = [each for each in self._open if each[1] is not found]
                if not self._open:
                    self._catching.close()


collecting_warnings = _WarningRouter().collecting
