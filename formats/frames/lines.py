"""Assemble a text file's lines of numbers into frames: in rows, wrapped, or in columns."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from ...model.arrays import Floats
from ...model.errors import InputError
from .numbers import Line, TextBlock, number_lines
from .source import FrameSource


def text_values(text: Iterable[TextBlock], source: FrameSource) -> Iterator[Floats]:
    """Return the LLRs, bits or symbols in a text file, one frame after another."""
    lines = _without_gaps(_without_indices(number_lines(text, source), source), source)
    length = source.length
    head = list(itertools.islice(lines, 1))
    flat = source.layout == "flat" or any(line.from_hex_dump for line in head)
    if source.layout == "columns" and head and (flat or len(head[0].values) == 1):
        source.warn(
            "holds one sequence of values and no columns, so `layout='columns'` has no effect"
        )
    if head and len(head[0].values) > 1 and not flat and source.layout != "rows":
        if source.layout:
            head += lines
        elif len(head[0].values) % length:
            # Read enough lines to see whether each column is exactly one frame.
            head += itertools.islice(lines, length)
        ragged = [line for line in head if len(line.values) != len(head[0].values)]
        if source.layout or (len(head) == length and not ragged):
            return _columns(head, ragged, source)
    unbroken = len(head) == 1 and len(head[0].values) % length > 1
    if flat or unbroken or (source.is_stream and source.layout != "rows"):
        return (line.values for line in itertools.chain(head, lines))
    return _rows(itertools.chain(head, lines), source)


def _without_gaps(lines: Iterator[Line], source: FrameSource) -> Iterator[Line]:
    """Yield the lines that have values. A gap may lie between frames, but not inside a frame.

    A gap is an empty cell, or a blank line among lines of one value each, which is how a
    spreadsheet saves an empty cell of a single column.
    """
    count = last_gap_at = 0  # both count values
    first = gap = last_gap = None
    double_spaced = True
    for line in lines:
        if len(line.values):
            first = first or line
            single = len(first.values) == 1
            follows_one_blank = gap is not None and line.number == gap.number + 1
            double_spaced &= len(line.values) == 1 and (follows_one_blank or not count)
            if gap and (gap.empty_cells or (single and count)):
                if (single and gap.empty_cells) or (count % source.length and not double_spaced):
                    raise _gap_error(gap, source)
                if gap.empty_cells and not len(gap.values):
                    source.warn(": a row of empty cells is skipped, since it lies between frames")
                last_gap, last_gap_at = gap, count
            count, gap = count + len(line.values), None
            yield line
        # Every line may end in a separator, as the lines of a C array do.
        if not len(line.values) or (first and line.empty_cells > first.empty_cells):
            gap = gap if gap and gap.empty_cells >= min(line.empty_cells, 1) else line
    # If no whole number of frames follows the last gap, that gap did not lie between frames.
    if last_gap and count % source.length and count - last_gap_at > source.length:
        raise _gap_error(last_gap, source)


def _gap_error(gap: Line, source: FrameSource) -> InputError:
    place = f"line {gap.number}, value {len(gap.values) + 1}"
    return InputError(f"{source.path}, {place}: {source.empty_cell_text}")


def _without_indices(lines: Iterator[Line], source: FrameSource) -> Iterator[Line]:
    """Yield the lines without the index row and column (0, 1, 2, ...) that pandas adds."""
    lines, ahead = itertools.tee(lines)
    head = list(itertools.islice((line for line in ahead if len(line.values)), 9))
    del ahead  # or else every line would be kept for that iterator
    if head and len(head[0].values) > 8 and _is_index(head[0].values) and not head[0].values[0]:
        header = source.input != "symbols"  # 0, 1, 2, ... could be a valid frame of symbols
        taken = "a header" if header else "a frame; if it is a header, remove it"
        source.warn(f", line {head[0].number}: the row 0, 1, 2, ... is read as {taken}")
        if header:
            heading = head.pop(0).number
            lines = (line for line in lines if line.number > heading)
    width = len(head[0].values) if head else 0
    possible = width % source.length == 1 or (width % source.length and len(head) >= 8)
    if width < 2 or len(head) < 2 or not possible or not _is_index([h.values[0] for h in head]):
        yield from lines
        return
    source.warn(": the first column is a row index, and is skipped")
    count = int(head[0].values[0])
    for line in lines:
        if len(line.values) and line.values[0] != count:
            raise InputError(
                f"{source.path}, line {line.number}: the row index in the first column does not "
                f"continue from {count - 1}; fix the line, or remove that column"
            )
        count += len(line.values) > 0
        yield line._replace(values=line.values[1:])


def _is_index(values: Floats | list[float]) -> bool:
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def _columns(lines: list[Line], ragged: list[Line], source: FrameSource) -> Iterator[Floats]:
    width = len(lines[0].values)
    if ragged:
        raise InputError(
            f"{source.path}, line {ragged[0].number}: {len(ragged[0].values)} values, but the "
            f"first line has {width}; give each column a value"
        )
    if len(lines) % source.length:
        raise InputError(
            f"{source.path} has {len(lines)} lines, but {source.frame_size_text} and each column "
            "is read as frames: check the code parameters"
        )
    if not source.layout:
        source.warn(
            f"is read as {width} frames, one per column; if the values run along the lines "
            "instead, give `layout='flat'`"
        )
    yield from np.array([line.values for line in lines]).T


def _rows(lines: Iterator[Line], source: FrameSource) -> Iterator[Floats]:
    """Yield the LLRs, bits or symbols on each line of text, where a frame may span several lines.

    A line that runs past the end of a frame is an error, since a value may be missing.
    """
    length, filled, warned = source.length, 0, False
    widths: set[int] = set()
    first = frame_start = None  # the first lines of the file and of the current frame
    for line in lines:
        first, frame_start, width = first or line, frame_start if filled else line, line.width
        assert frame_start is not None
        in_rows = source.layout == "rows" or not len(first.values) % length
        if (
            filled
            and len(first.values) > length / 4
            and frame_start is first
            and filled + width <= length
        ):
            source.warn(
                f": lines of {len(first.values)} values are joined into frames, since "
                f"{source.frame_size_text}"
            )
        # Short lines of equal width are a stream that is wrapped regardless of frame boundaries.
        wrapped = widths == {len(first.values)} and width <= len(first.values) <= length / 4
        whole = not filled and not width % length
        if not whole and (in_rows or (filled + width > length and not wrapped)):
            raise _length_error(
                line if in_rows or len(first.values) <= length / 4 else frame_start, source
            )
        if line is not first and not warned:
            source.warn_of_long_rows(width)
            warned = True
        filled = (filled + len(line.values)) % length
        widths.add(width)
        yield line.values


def _length_error(line: Line, source: FrameSource) -> InputError:
    count = len(line.values)
    fix = (
        source.input_advice(count)
        or "check the line and the code's N and m; if lines are not frames, give `layout=`"
    )
    return InputError(
        f"{source.path}, line {line.number}: {count} values, but {source.frame_size_text}: {fix}"
    )
