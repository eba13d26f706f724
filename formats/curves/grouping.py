"""Tell which measured points form each curve, and give each curve a name of its own."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence

from ...model.errors import warn
from .headings import is_quantity
from .points import Measurement, ParsedPoint, as_keyword
from .rows import parse_value

Points = list[ParsedPoint]
Named = tuple[list[str], Points]  # the parts of a curve's name, and the curve's points

# A column that records how a point's run went may differ within one curve.
_REMARK = re.compile(
    r"(?i)^column \d+$|^(et|rt|sim_thr)|time|date|elapsed|duration|second|throughput|status|stop"
    r"|avg|average|mean|reason|note|comment|remark|verdict|trusted|\b(s|ms|sec|ok|pass|done)\b"
)


def named_points(parsed: Points, settings: Collection[str], source: str) -> list[Measurement]:
    """Return the points curve by curve, each point with the name of its curve.

    Points are told apart by their label, then by the columns with the keywords in `settings`, and
    then by any other column or by the blocks of the file.
    """
    curves: list[Named] = []
    for labelled in _grouped(parsed, lambda each: each.point.curve):
        present = {as_keyword(name) for each in labelled for name in each.cells}
        differing = [
            name
            for name in settings
            if name in present and len({_value(each.setting(name)) for each in labelled}) > 1
        ]
        for part in _by_settings(labelled, differing):
            words = [
                part[0].point.curve,
                *(f"{k} {part[0].setting(k) or 'none'}" for k in differing),
            ]
            curves += _split(words, part, source)
    names = [", ".join(filter(None, parts)) for parts, _ in curves]
    counts, taken, points = Counter(names), set(names), []
    for name, (_, curve) in zip(names, curves, strict=True):
        if counts[name] > 1:
            numbered = (f"{name or 'curve'} {number}" for number in itertools.count(1))
            taken.add(name := next(each for each in numbered if each not in taken))
        points += [each.point._replace(curve=name) for each in curve]
    return points


def _grouped(points: Points, key: Callable[[ParsedPoint], Hashable]) -> list[Points]:
    groups: dict[Hashable, Points] = {}
    for each in points:
        groups.setdefault(key(each), []).append(each)
    return list(groups.values())


@functools.lru_cache(maxsize=4096)
def _value(cell: str) -> float | str:
    """Return a cell in a form in which 25 and 25.0 are equal."""
    value = parse_value(cell)
    return cell if value is None or value != value else value


def _by_settings(points: Points, names: Sequence[str]) -> list[Points]:
    return _grouped(points, lambda p: (p.column, *(_value(p.setting(name)) for name in names)))


def _by_columns(points: Points, names: Sequence[str]) -> list[Points]:
    return _grouped(points, lambda p: tuple(_value(p.cells.get(name, "")) for name in names))


def _repeats(*curves: Points) -> int:
    """Count the points whose noise level has already occurred in their curve."""
    return sum(len(curve) - len({each.point.x for each in curve}) for curve in curves)


def _split(name: list[str], points: Points, source: str) -> Iterator[Named]:
    """Yield the curves among points that have the same label and settings."""
    blocks = _by_blocks(points)
    titles = [block[0].block.title for block in blocks]
    titled = all(titles) and len(set(titles)) == len(blocks) > 1
    if not titled and (columns := _telling_columns(points)):
        for part in _by_columns(points, columns):
            words = [_describe(column, part[0].cells.get(column, "")) for column in columns]
            yield from _split([*name, *words], part, source)
    elif titled or (len(blocks) > 1 and _are_sweeps(blocks)):
        for title, block in zip(titles, blocks, strict=True):
            yield from _split([*name, title], block, source)
    elif not _repeats(points):
        yield name, points
    else:
        runs = _runs(points)
        is_stacked = _are_sweeps(runs) and all(map(_overlap, runs, runs[1:]))
        reading = f"{len(runs)} sweeps, one after another" if is_stacked else "one curve"
        warn(
            f"{source}, {runs[1][0].location}: the point {runs[1][0].point.x:g} occurs again, and "
            f"no column tells the rows apart, so the rows are read as {reading}: add a label column"
        )
        in_order = sorted(points, key=lambda each: each.point.x)
        yield from ((name, run) for run in (runs if is_stacked else [in_order]))


def _is_remark(column: str) -> bool:
    """Return whether a table column may well differ within one curve."""
    return is_quantity(column) or bool(_REMARK.search(column))


def _describe(column: str, cell: str) -> str:
    is_unnamed = re.fullmatch(r"column \d+", column) and any(map(str.isalpha, cell))
    return cell if is_unnamed else f"{column} {cell or 'none'}"


def _telling_columns(points: Points) -> Sequence[str]:
    """Return the table columns whose cells divide the points into curves, if any columns do."""
    names = dict.fromkeys(name for each in points for name in each.cells)
    if points[0].is_own:  # the other columns are results, and a curve may change its sampler
        names = dict.fromkeys(["sampler"] if _repeats(points) else [])
    parts = {name: _by_columns(points, [name]) for name in names}
    most_at_one_point = max(Counter(each.point.x for each in points).values())
    # A column with a new value in most rows, such as a row number, names no curve.
    most_curves = max(len(points) // 2, most_at_one_point)
    usable = [name for name in names if 1 < len(parts[name]) <= most_curves]
    if most_at_one_point == 1:
        return [
            name
            for name in usable
            if not _is_remark(name)
            and all(len(part) > 1 and part[0].cells.get(name) for part in parts[name])
        ][:1]
    usable = sorted(usable, key=lambda name: (_is_remark(name), len(parts[name])))[:8]
    best: Sequence[str] = ()
    least = (_repeats(points), 0)
    for size in range(1, 5):
        for columns in itertools.combinations(usable, size):
            curves = _by_columns(points, columns)
            rank = (_repeats(*curves), len(curves))
            is_tidy = rank == (0, most_at_one_point) or not any(map(_is_remark, columns))
            if rank < least and len(curves) <= most_curves and is_tidy:
                best, least = columns, rank
        if least == (0, most_at_one_point):  # no division can have fewer curves
            break
    return sorted(best, key=list(names).index)


def _by_blocks(points: Points) -> list[Points]:
    """Split points at each block of the file that does not continue the sweep above the block."""
    curves: list[Points] = []
    for block in _grouped(points, lambda each: each.block):
        if curves:
            first, last, x = curves[-1][0].point.x, curves[-1][-1].point.x, block[0].point.x
            shared = {each.point.x for each in block} & {each.point.x for each in curves[-1]}
            if not shared and (x - last) * (last - first) >= 0:
                curves[-1] += block
                continue
        curves.append(block)
    return curves


def _runs(points: Points) -> list[Points]:
    """Split points wherever a noise level occurs again."""
    runs: list[Points] = [[]]
    seen: set[float] = set()
    for each in points:
        if each.point.x in seen:
            runs.append([])
            seen.clear()
        runs[-1].append(each)
        seen.add(each.point.x)
    return runs


def _are_sweeps(curves: list[Points]) -> bool:
    """Return whether every curve has several points, or a block of its own at the only point."""
    blocks = {curve[0].block for curve in curves}
    xs = {each.point.x for curve in curves for each in curve}
    return all(len(curve) > 1 for curve in curves) or (len(xs) == 1 and len(blocks) == len(curves))


def _overlap(one: Points, other: Points) -> bool:
    """Return whether a sweep starts over within the range of the sweep before it."""
    xs, ys = ([each.point.x for each in curve] for curve in (one, other))
    return max(min(xs), min(ys)) < min(max(xs), max(ys))
