"""One part of the web page's results, which matches one command and can fail alone."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ..formats.tables import Table
from ..model.errors import InputError
from ..results.capture import Capture
from ..results.rates import Bound, Estimate
from ..results.regions import RegionStep
from .messages import Message, collecting_warnings, error_message

PageRecord = RegionStep | Bound | Estimate
Row = TypeVar("Row", bound=PageRecord)
RateRow = TypeVar("RateRow", bound=Bound | Estimate)
NEAR_ONE = 0.9  # rows with a FER above this say nothing about a decoder
CACHED_SECTIONS = 256


@dataclass(frozen=True, kw_only=True)
class Section:
    """Results, with their tables and the command that gives them, or else an error message."""

    records: Sequence[PageRecord] = ()
    command: str = ""
    tables: Sequence[Table] = ()
    more_tables: Sequence[Table] = ()  # these are folded away
    messages: Sequence[Message] = ()
    capture: Capture | None = None
    choices: Sequence[str] = ()  # the bounds that a measured curve can be held against

    def records_of(self, record_type: type[Row]) -> list[Row]:
        """Return the results of the given type in this section of the web page."""
        return [record for record in self.records if isinstance(record, record_type)]

    def saying(self, *messages: Message) -> "Section":
        """Return the section with these messages added."""
        return dataclasses.replace(self, messages=[*self.messages, *messages])


def noting(text: str, field: str = "") -> Section:
    """Return a section that has no results, but a note that says why."""
    return Section(messages=[Message("note", text, field)])


def with_messages(make: Callable[[], Section]) -> Section:
    """Return the section that `make` builds, with its warnings and any error."""
    with collecting_warnings() as warnings:
        try:
            section = make()
        except InputError as error:
            section = Section(messages=[error_message(error)])
    return section.saying(*warnings)


def without_rows_near_one(rows: Sequence[RateRow]) -> tuple[Sequence[RateRow], list[Message]]:
    """Return the rows that are worth a place in a table, and a note if any row is left out."""
    kept = [row for row in rows if (row.fer or 0.0) <= NEAR_ONE] or rows
    if len(kept) == len(rows):
        return rows, []
    text = f"The table leaves out {len(rows) - len(kept)} row(s) with a FER above {NEAR_ONE}."
    return kept, [Message("note", f"{text} The CSV file has every row.")]


class SectionCache:
    """The most recently used sections, so that a change to the form repeats no calculation."""

    def __init__(self) -> None:
        self._sections: dict[object, Section] = {}

    def get(self, key: object, make: Callable[[], Section]) -> Section:
        """Return the section that is kept under `key`, or else the one that `make` builds."""
        section = self._sections.pop(key) if key in self._sections else with_messages(make)
        self._sections[key] = section
        if len(self._sections) > CACHED_SECTIONS:
            del self._sections[next(iter(self._sections))]
        return section
