"""This module turns the web page's sections into JSON data and CSV files."""

import io
from collections.abc import Mapping

from ..formats.results import write_records
from ..formats.tables import Table, is_number
from ..results.record import columns
from .form import Form
from .messages import Message
from .section import Section
from .uploads import Uploads

_CALCULATED = ("answer", "region", "curves")  # the sections that depend on nothing but the form


def as_json(sections: Mapping[str, Section], form: Form, uploads: Uploads) -> dict[str, object]:
    """Return the sections with every cell as text, and with each note only at its first place."""
    said: set[str] = set()
    shown: dict[str, object] = {}

    def is_new(text: str) -> bool:
        was_said = text in said
        said.add(text)
        return not was_said

    for name, section in sections.items():
        messages = [each._replace(text=uploads.with_names(each.text)) for each in section.messages]
        if name in _CALCULATED:
            messages = [each.beside(form.fields) for each in messages if is_new(each.text)]
        every = (*section.tables, *section.more_tables)
        messages += [Message("note", t) for table in every for t in table.notes if is_new(t)]
        shown[name] = {
            "command": section.command,
            "tables": [_table(table) for table in section.tables],
            "moreTables": [_table(table) for table in section.more_tables],
            "definitions": [text for table in every for text in table.definitions if is_new(text)],
            "messages": [each._asdict() for each in messages],
            "choices": section.choices,
        }
    return shown


def _table(table: Table) -> dict[str, object]:
    return {
        "title": table.title,
        "names": list(table.columns),
        "numeric": [all(map(is_number, cells)) for cells in table.columns.values()],
        "rows": [
            ["" if cell is None else str(cell) for cell in row]
            for row in zip(*table.columns.values(), strict=True)
        ],
    }


def as_csv(section: Section) -> str:
    """Return the results in one section of the web page as CSV, as the command line prints them."""
    write_records(text := io.StringIO(), "csv", section.records, columns(section.records))
    return text.getvalue()
