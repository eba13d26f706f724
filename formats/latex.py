"""Format a table as LaTeX that needs no package and fits the line width and the page."""

import itertools
import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import Any

from ..model.errors import warn
from .latex_letters import LETTER_MACRO, latex_letter
from .tables import Formula, Table, is_number

LINE_WIDTH = 80  # roughly the number of characters of small type that fit in a line
PAGE_LINES = 28  # a new tabular starts after this many lines, to allow a page break
_WRAP_WIDTH = 18  # a column with longer cells may wrap
_SHRINK_TO_FIT = (
    "% The type shrinks until the table fits the line; the last resort needs graphicx.",
    r"\def\try#1{\sbox0{\rows}\ifdim\wd0>\linewidth#1\fi}",
    r"{\try{\tabcolsep=4pt}\try\small\try{\footnotesize\tabcolsep=3pt}\try\scriptsize",
    r"\try{\ifdefined\resizebox\let\full\rows\def\rows{\resizebox{\linewidth}{!}{\full}}"
    r"\else\tiny\fi}\rows\par}\smallskip",
)
_ESCAPES = str.maketrans(
    {
        **{char: "\\" + char for char in "&%$#_{}"},
        **{char: f"${char}$" for char in "<>|"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "[": "{[}",
        "*": "{*}",
        **dict.fromkeys(map(chr, [*range(32), 127]), " "),
    }
)


def escaped(value: Any) -> str:
    r"""Return a cell as LaTeX: a `Formula` in math mode, and other text with symbols escaped.

    >>> print(escaped("GF(2^8), 5% of M=inf"))
    GF(2$^{8}$), 5\% of M=$\infty$
    """
    if isinstance(value, Formula):
        return f"${value.latex}$"
    text = "" if value is None else unicodedata.normalize("NFC", str(value)).translate(_ESCAPES)
    text = re.sub(r"[^\x00-\x7f]", lambda match: _letter(match[0]), text)
    text = re.sub(r"\\textasciicircum\{\}(\d+)", r"$^{\1}$", text)
    text = re.sub(r"^-(?=\d)", "$-$", text).replace("--", "-{}-")
    return text.replace("M=inf", r"M=$\infty$")


def _letter(char: str) -> str:
    return latex_letter(char) or rf"\letter{{{char}}}{{{ord(char):04X}}}"


def latex_lines(table: Table) -> list[str]:
    """Return the LaTeX lines of a table: the title, one or more tabulars, and the notes."""
    start, *lines = _lines(table)
    missing = dict.fromkeys(re.findall(r"\\letter\{(.)\}", "".join(lines)))
    if not missing:
        return [start, *lines]
    warn(
        f"pdflatex's basic fonts lack {', '.join(list(missing)[:10])}, so the table shows such a "
        "character as its code point: load fontenc for the script, or use XeLaTeX or LuaLaTeX"
    )
    return [start, *LETTER_MACRO, *lines]


def _lines(table: Table) -> Iterator[str]:
    yield r"\begingroup\parindent=0pt\medmuskip=1mu\def\arraystretch{1.15}"
    yield rf"{escaped(table.title)}\par\nobreak\smallskip"
    for part in _split_columns(table):
        widths, columns = _wrapped_widths(part), part.columns
        numeric = (all(map(is_number, cells)) for cells in columns.values())
        aligned = "".join("r" if n and not w else "l" for n, w in zip(numeric, widths, strict=True))
        for rows in _pages(part, widths):
            yield rf"\def\rows{{\begin{{tabular}}{{@{{}}{aligned}@{{}}}}\hline"
            yield " & ".join(map(escaped, columns)) + r" \\ \hline"
            yield from (" & ".join(map(_cell, row, widths)) + r" \\" for row in rows)
            yield r"\hline\end{tabular}}"
            yield from _SHRINK_TO_FIT
    for note in table.notes:
        yield rf"{{\footnotesize\raggedright {escaped(note)}\par}}"
    yield r"\endgroup\medskip"


def _split_columns(table: Table) -> list[Table]:
    """Split a table that is too wide even in small type into several narrower tables.

    Each part repeats the leading columns that identify the rows.
    """
    names, columns = list(table.columns), table.columns

    def size(name: str) -> int:
        longest = max(len(str(cell)) for cell in [name, *columns[name]])
        has_formula = any(isinstance(cell, Formula) for cell in columns[name])
        return longest + 4 if has_formula else min(longest, _WRAP_WIDTH) + 1

    if sum(map(size, names)) <= LINE_WIDTH + 12:
        return [table]
    keys: list[str] = []
    for name in names[: len(names) // 2]:
        if len(set(zip(*(map(str, columns[key]) for key in keys), strict=True))) < len(
            columns[name]
        ):
            keys += [name] * (len(set(map(str, columns[name]))) > 1)
    parts: list[list[str]] = [[]]
    for name in names:
        if len(parts[-1]) > len(keys) and sum(map(size, [*parts[-1], name])) > LINE_WIDTH - 10:
            parts.append(keys.copy())
        parts[-1] += [name] * (name not in parts[-1])
    return [Table("", {name: columns[name] for name in part}) for part in parts]


def _wrapped_widths(table: Table) -> list[int]:
    """Return the width in characters at which each column wraps, or 0 for no wrapping.

    Only columns of long text wrap, and only if the table would otherwise be too wide.
    """
    longest = [max(len(str(c)) for c in [name, *cells]) for name, cells in table.columns.items()]
    wraps = [
        size > _WRAP_WIDTH and not any(isinstance(cell, Formula) for cell in cells)
        for size, cells in zip(longest, table.columns.values(), strict=True)
    ]
    flexible = sum(itertools.compress(longest, wraps))
    room = max(LINE_WIDTH - 2 * len(longest) - sum(longest) + flexible, 12)
    if flexible <= room:
        return [0] * len(longest)
    return [max(room * size // flexible, 12) * w for size, w in zip(longest, wraps, strict=True)]


def _cell(value: Any, width: int) -> str:
    if not width or value is None:
        return escaped(value)
    return (
        rf"\parbox[t]{{{width / LINE_WIDTH:.2f}\linewidth}}{{\raggedright {escaped(value)}\strut}}"
    )


def _pages(table: Table, widths: list[int]) -> Iterator[list[tuple[Any, ...]]]:
    """Yield a LaTeX table's rows in page-sized groups. A very long cell continues in extra rows."""
    page: list[tuple[Any, ...]] = []
    used = 0
    for row in zip(*table.columns.values(), strict=True):
        parts = [
            textwrap.wrap(str(cell), width * PAGE_LINES // 4) if width and cell else [cell]
            for cell, width in zip(row, widths, strict=True)
        ]
        for part in itertools.zip_longest(*parts):
            sizes = zip(part, widths, strict=True)
            lines = max(-(-len(str(cell)) // width) if width else 1 for cell, width in sizes)
            if page and used + lines > PAGE_LINES:
                yield page
                page, used = [], 0
            page.append(part)
            used += lines
    yield page
