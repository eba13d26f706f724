"""The web page's errors and warnings, each with the form field that caused the message."""

import contextlib
import threading
import warnings
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from ..commands.messages import one_line
from ..model.errors import KEYWORD, InputError, RsboundsWarning


class Message(NamedTuple):
    """One line for the user. Without a `field`, the line stands with the results that it is on."""

    kind: Literal["error", "warning", "note"]
    text: str
    field: str = ""
    keywords: tuple[str, ...] = ()  # the arguments that an error or a warning is about

    @staticmethod
    def of(kind: Literal["error", "warning"], problem: object, field: str = "") -> "Message":
        """Return an error or a warning in the command line's words."""
        keywords = tuple(name for name, _ in KEYWORD.findall(str(problem)))
        return Message(kind, one_line(kind, problem), field, keywords)

    def beside(self, fields: Collection[str]) -> "Message":
        """Return the message with the first of its keywords that is among these fields.

        >>> Message.of("error", "give `sent=`, or `type=`").beside(["type", "sent"]).field
        'sent'
        """
        named = (name for name in self.keywords if name in fields)
        return self if self.field else self._replace(field=next(named, ""))


class FieldError(InputError):
    """Bad input in one field of the web form."""

    def __init__(self, field: str, message: object):
        super().__init__(str(message))
        self.field = field


def error_message(error: InputError) -> Message:
    """Return the command line's words for an error, with the error's field if that is known."""
    field = error.field if isinstance(error, FieldError) else ""
    return Message.of("error", error, field)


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
                if (line := Message.of("warning", message)) not in found:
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
