"""Find the tables in a text file, among titles, ruled lines, comments and closing remarks."""

import itertools
import math
import re
import statistics
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...model.errors import InputError, warn
from .. import cells
from .headings import COUNTS, POINTS, RATES, Scale, heading, is_quantity, role_of, without_scale
from .rows import Row, Table, parse_value, repeated_labels, without_comment
from .transposed import tables_in_rows

Lines = list[tuple[int, str]]
_WIDE_GAP = "  "  # stands for a separator of two or more spaces
_FORMULA = re.compile(r"(?:^|\|)\"?=[-+]?[\w($']")  # starts a cell that was never calculated
_PAIR = re.compile(r"([A-Za-z][^=:,;|]{0,40}?)\s*[=:]\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?(?: ?dB|%)?)")

_UNIT = re.compile(r"(?i)[(\[].*[)\]]|db|%|pp[mb]|percent|x?1e[-+]?\d+|-?")


class Header(NamedTuple):
    """A table's header line, split into column names, with the separator for the rows below it."""

    number: int
    text: str
    names: list[str]
    separator: str
    # Whether it names an error rate or a wanted column; if not, it may be any text.
    recognised: bool


def find_tables(texts: list[str], source: str, wanted: Collection[str]) -> tuple[list[Table], str]:
    """Return the tables in the lines of a file, and all the text around the tables.

    `wanted` has the column names that the user asked for, which help to recognise a header.
    """
    lines = list(enumerate(_with_numbered_labels_quoted(texts), 1))
    if other_form := _log_tables(lines) or tables_in_rows(texts, wanted):
        return other_form, "\n".join(texts)
    lines = _with_header_rows_joined(lines, source, wanted)
    tables: list[Table] = []
    header: Header | None = None
    above: Lines = []
    skipped: Lines = []
    for is_data, group in itertools.groupby(lines, lambda line: _is_data(line[1])):
        if not is_data:
            above = list(group)
            skipped += above if header and header.recognised else []
            continue
        data = list(group)
        current = header if header and header.recognised else None
        found = _best_header(above, data, current, wanted)
        if not tables or (found and found.recognised and found is not header):
            if not current:  # anything before the first recognised header was not a table
                skipped = [line for line in lines[: data[0][0] - 1] if _starts_with_number(line[1])]
                tables = []
            header = found and _with_units(found, above, source)
            tables.append(Table(header.names if header else [], [], header.text if header else ""))
            skipped = [line for line in skipped if not header or line[0] != header.number]
        elif not current:
            skipped += above
        titles = [text.strip("#% :") for n, text in above if not header or n != header.number]
        title = next((text[:60] for text in titles[::-1] if any(map(str.isalpha, text))), "")
        tables[-1].rows.extend(_rows(data, header, title))
    skipped = [(n, text) for n, text in skipped if re.search(r"\d", without_comment(text))]
    if skipped:
        shown = f"line {skipped[0][0]}, {skipped[0][1][:40]!r}"
        warn(
            f"{source}: skipped {len(skipped)} line(s) that cannot be read as points, starting at "
            f"{shown}"
        )
    return tables, "\n".join(text for _, text in lines if not _starts_with_number(text))


def _with_numbered_labels_quoted(texts: list[str]) -> list[str]:
    """Put quotes around a label such as #7 in a first column, so that the row is no comment."""
    label = re.compile(r"^#\d+[^,;|\t\"]*(?=[,;|\t])")
    has_other_rows = any(map(_is_data, texts))
    quoted, has_labels = [], not has_other_rows
    for text in texts:
        names = re.split(r"[,;|\t]", text, maxsplit=200)
        if has_other_rows and not _is_data(text) and _has_rate(names):
            has_labels = heading(names[0]).role == "curve"
        quoted.append(label.sub(r'"\g<0>"', text) if has_labels else text)
    return quoted


def _with_header_rows_joined(lines: Lines, source: str, wanted: Collection[str]) -> Lines:
    """Put each header of several rows on its first line. Empty lines keep the line numbers."""
    lines, asked = list(lines), {name for name in wanted if not name.isdecimal()}
    filled = [index for index, (_, text) in enumerate(lines) if re.search(r"\w", text)]
    for below, above in itertools.pairwise(reversed(filled)):
        (number, first), (following, second) = lines[above], lines[below]
        if all(map(_starts_with_number, (first, second))):
            continue
        (upper, separator), (lower, other) = (
            next(_header_splits(text.lstrip("#% ")[:10_000])) for text in (first, second)
        )
        # Spaces cannot show which cells are empty.
        is_delimited = separator != " " and (other == separator or len(lower) == 1)
        has_numbers = any(parse_value(cell) is not None for cell in upper + lower)
        has_asked = asked and any(asked <= {*map(str.lower, row)} for row in (upper, lower))
        if not is_delimited or has_numbers or has_asked:
            continue
        if names := _joined_names(upper, lower, f"{source}, line {number}"):
            quoted = ('"{}"'.format(name.replace('"', '""')) for name in names)
            lines[above], lines[below] = (number, separator.join(quoted)), (following, "")
    return lines


def _log_tables(lines: Lines) -> list[Table]:
    """Return a table for each log line like `Eb/N0 = 5 dB, FER = 0.1`, if no other rows exist."""
    tables: list[Table] = []
    for number, line in lines:
        if _is_data(line) and "=" not in line and ":" not in line:
            return []
        text = without_comment(line, " ")[:1000]
        pairs = _PAIR.findall(text)
        # The line's other words, such as a decoder's name, may tell its curve.
        words = " ".join(re.sub("[,;:|]", " ", _PAIR.sub("", text)).split())
        names = [*(name for name, _ in pairs), ""]
        row = Row("line", number, [*(value for _, value in pairs), words])
        if any(heading(name).role in POINTS for name in names) and _has_rate(names):
            tables.append(Table(names, [row]))
    return tables


def _parts(line: str) -> list[str]:
    return [part for part in re.split(r'[|;,"\s]+', without_comment(line), maxsplit=200) if part]


def _starts_with_number(line: str) -> bool:
    return any(parse_value(part) is not None for part in _parts(line)[:1])


def _is_data(line: str) -> bool:
    if _starts_with_number(line):
        return True
    parts = _parts(line)
    if sum(parse_value(part) is not None for part in parts) + len(_FORMULA.findall(line)) < 2:
        return False
    if not _has_rate(parts):
        return True
    # A label, such as "low BER mode", may name a rate too.
    row = [cell.strip(' "') for cell in re.split(r"[|;,\t]", without_comment(line), maxsplit=200)]
    words = [heading(cell) for cell in row if parse_value(cell) is None]
    return len(row) - len(words) > 1 and not any(
        word.role in POINTS or (word.role and not word.curve) for word in words
    )


def _has_rate(names: list[str]) -> bool:
    return any(heading(name).role in (*RATES, "errors") for name in names)


def _split(
    line: str, separator: str, width: float = math.inf, labels: Collection[str] = ()
) -> list[str]:
    text = without_comment(line, separator, width, labels)
    if separator == _WIDE_GAP:
        return re.split(r"\s{2,}|\t", text.strip())
    if separator not in text or not separator:
        separator = "\t" if "\t" in text and separator != " " else cells.separator_of(text)
    return cells.split(text, separator)


def _numeric_width(row: list[str]) -> int:
    """Count a table row's cells up to its last number, since a text status may follow."""
    return max((i + 1 for i, cell in enumerate(row) if parse_value(cell) is not None), default=0)


def _usual_width(data: Lines, separator: str) -> int:
    return max(
        statistics.multimode(_numeric_width(_split(line, separator)) for _, line in data[:200])
    )


def _header_splits(text: str) -> Iterator[tuple[list[str], str]]:
    """Yield each way to split a table's header as (names, separator), the most plausible first."""
    masked = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda m: re.sub(r"\s", "\1", m[0]), text)
    masked = re.sub(r"\([^()\"]*\)", lambda m: m[0].replace(",", "\2"), masked)
    separator = next((separator for separator in "|;\t," if separator in masked), "")
    ways = [(cells.split(masked, separator), separator)] if separator else []
    if separator in ("", "\t"):
        wide = re.split(r"\s{2,}|\t", masked.strip())
        ways += [(wide, " "), (wide, _WIDE_GAP), (_group_words(cells.split(masked, " ")), " ")]
    for names, separator in ways:
        yield [name.translate({1: " ", 2: ","}) for name in names], separator


def _group_words(words: list[str]) -> list[str]:
    """Group a header's text into column names: a known phrase, with any unit, is one name."""
    names: list[str] = []
    while words:
        size = next((n for n in (3, 2) if len(words) >= n and role_of(words[:n])), 1)
        name, words = " ".join(words[:size]), words[size:]
        if names and (_UNIT.fullmatch(name) or name == "in"):
            names[-1] += f" {name}"
        else:
            names.append(name)
    return names


def _best_header(
    above: Lines, data: Lines, current: Header | None, wanted: Collection[str]
) -> Header | None:
    """Return a table's header: the line above that fits the rows and has most known column names.

    Only a line that names an error rate or a wanted column can replace the `current` header.
    """
    best, best_rank = current, (False, False, 0)
    sizes = {
        separator: _usual_width(data, separator)
        for separator in ("|", ";", "\t", ",", " ", _WIDE_GAP)
    }
    for number, line in above[-200:]:
        text = line.lstrip("#% ")[:10_000]
        for names, separator in reversed(list(_header_splits(text))):
            roles = [heading(name).role or name.lower() in wanted for name in names[:200]]
            recognised = _has_rate(names) or True in roles
            # Where spaces separate, a name of several words must not shift the columns after it.
            spaced, size = separator in (" ", _WIDE_GAP), sizes[separator]
            fits = len(names) >= size and not (spaced and set(roles[size:]) - {False, "curve"})
            fits = fits and (len(names) <= size + any(map(_has_status, data)) or not spaced)
            rank = (recognised and len(names) > 1, fits, len(set(filter(None, roles))))
            allowed = rank[:2] == (True, True) and rank[2] > 1 if current else rank[0] or fits
            if allowed and rank >= best_rank and any(map(str.isalpha, text)):
                usable = fits or separator in "|;,"
                best = Header(number, text, names if usable else [], separator, rank[0])
                best_rank = rank
    return best


def _has_status(line: tuple[int, str]) -> bool:
    return parse_value(_split(line[1], " ")[-1]) is None or bool(re.search(r" #\d+$", line[1]))


def _with_units(header: Header, above: Lines, source: str) -> Header:
    """Return the header with units added to its names, if a line of units follows the header."""
    for number, line in above:
        units = _split(line.lstrip("#% ") if line[:1] == "#" else f" {line}", header.separator)
        if number > header.number and units and all(map(_UNIT.fullmatch, units)):
            if len(units) == len(header.names) or header.separator not in (" ", _WIDE_GAP):
                pairs = itertools.zip_longest(header.names, units, fillvalue="")
                header = header._replace(
                    names=[f"{name} {unit.strip('-')}".strip() for name, unit in pairs]
                )
            elif without_scale(line)[1]._replace(decibels=False) != Scale():
                raise InputError(
                    f"{source}, line {number}: the units cannot be matched to the columns; put "
                    "each unit beside its column's name"
                )
    return header


def _rows(data: Lines, header: Header | None, title: str) -> Iterator[Row]:
    separator, names = (header.separator, header.names) if header else ("", [])
    size = _usual_width(data, separator)
    ends_in_label = bool(names) and heading(names[-1]).role == "curve"
    labels = repeated_labels((line for _, line in data), separator) if names else set()
    for index, (number, line) in enumerate(data):
        row, fault = _split(line, separator, len(names) or math.inf, labels), ""
        if separator == " " and ends_in_label and len(row) > len(names):
            row[len(names) - 1 :] = [" ".join(row[len(names) - 1 :])]
        delimited = names and separator in line and separator not in (" ", _WIDE_GAP)
        if delimited and _numeric_width(row) > len(names):
            fault = f"the row has {len(row)} cells, but the header has {len(names)} names"
            fault += "; with decimal commas, separate the cells by semicolons" * (separator == ",")
        elif not delimited and (len(row) < size or _numeric_width(row) > size):
            fault = f"the row has {len(row)} cells, but the other rows have {size}"
        yield Row("line", number, row, fault, None if index else title)


class _Stack(NamedTuple):
    """A column's two headings: its quantity, and the `group` that may name the column's curve."""

    quantity: str
    group: str = ""

    @property
    def role(self) -> str | None:
        """The role of the quantity, such as fer."""
        return heading(self.quantity).role


def _joined_names(upper: Sequence[str], lower: Sequence[str], place: str) -> list[str]:
    """Return the column names of two rows that form one header, or no names for other rows.

    >>> _joined_names(["Eb/N0", "BM", "", "KV"], ["", "FER", "BER", "FER"], "file")
    ['Eb/N0', 'FER (BM)', 'BER (BM)', 'FER (KV)']
    """
    stacks = list(_stacks(upper, lower))
    counts = Counter(stack.role for stack in stacks)
    starts = [*upper[:1], *lower[:1]]
    # A title or a remark has no empty cell, and its first words have nothing to do with the points.
    has_gap = "" in upper or any(map(_UNIT.fullmatch, starts)) or len(lower) == 1
    has_own_points = sum(counts[role] for role in POINTS) > 1
    if not (has_gap or has_own_points or all(heading(cell).role for cell in starts)):
        return []
    repeated = [s for s in stacks if s.role in (*RATES, *COUNTS) and counts[s.role] > 1]
    if any(stack.group for stack in repeated):
        # A group that does not start at its first column leaves that column to the wrong curve.
        if not all(stack.group for stack in repeated) or len(set(repeated)) < len(repeated):
            return []
        shared = [stack for stack in stacks if stack.role == "frames" and stack not in repeated]
        return [stack.quantity if stack in shared else _name(stack, place) for stack in stacks]
    roles = _roles([stack.quantity for stack in stacks])
    is_complete = counts.keys() & {*POINTS} and counts.keys() & {*RATES, "errors"}
    if not is_complete or roles in (_roles(upper), _roles(lower)):
        return []
    # Several groups over one curve, such as "counts" and "rates", name no curve.
    is_named = len({stack.group for stack in stacks if stack.role in (*RATES, *COUNTS)}) == 1
    return [_name(stack, place) if is_named else stack.quantity for stack in stacks]


def _roles(names: Sequence[str]) -> dict[int, str]:
    return {position: role for position, name in enumerate(names) if (role := heading(name).role)}


def _stacks(upper: Sequence[str], lower: Sequence[str]) -> Iterator[_Stack]:
    spanning = ""  # a merged cell has its text in its first column only
    for top, own in itertools.zip_longest(upper, lower, fillvalue=""):
        is_point, role = heading(top).role in POINTS, heading(own).role
        spanning = "" if is_point or _UNIT.fullmatch(own) else top or spanning
        if _UNIT.fullmatch(own) or (is_point and not role):
            yield _Stack(f"{top} {own}".strip())
        elif heading(top).role == "curve" and not role:
            yield _Stack(top)
        elif role_of([spanning, own]):  # one name on two lines, such as raw above BER
            yield _Stack(f"{spanning} {own}".strip())
        elif heading(spanning).role in (*RATES, *COUNTS):
            yield _Stack(own) if role or is_quantity(own) else _Stack(spanning, own)
        else:
            yield _Stack(own, spanning if role in (*RATES, *COUNTS) else "")


def _name(stack: _Stack, place: str) -> str:
    if not stack.group:
        return stack.quantity
    both = heading(f"{stack.quantity} ({stack.group})")
    # A curve may well be named "7% overhead" or "list decoder".
    if both.role == stack.role and both.scale == heading(stack.quantity).scale:
        return both.text
    warn(
        f"{place}: the heading {stack.group!r} of a column {stack.quantity} is ignored, since it "
        "may state a scale or another quantity: name the column in one cell"
    )
    return stack.quantity
