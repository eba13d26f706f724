"""A value that a decoder or a channel takes, and from which its option is made."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Setting(NamedTuple):
    """`name` is its keyword. `check` returns the value as it is kept, or refuses it."""

    name: str
    default: Any
    help: str  # a whole statement, with the unit
    check: Callable[[Any], Any]
    form: type = int  # as which the command line reads it; bool makes it a flag
    metavar: str = "COUNT"
    in_words: Callable[[Any], str] = str  # for titles and legends
    column: str = ""  # its heading in a table; one that has it may take several values
    choices: tuple[str, ...] = ()  # if it is one of some names

    @property
    def flag(self) -> str:
        """Its option."""
        return "--" + self.name.replace("_", "-")
