"""Find installed fonts for the letters of a chart that matplotlib's font lacks."""

import contextlib
import dataclasses
import functools
from collections.abc import Iterator

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from ...model.errors import warn
from .chart import Chart
from .legends import numbered


def with_fonts(chart: Chart) -> tuple[Chart, list[str]]:
    """Return a chart that can be drawn, and the font families that its title and labels need.

    Letters that no installed font has become question marks, with one warning.
    """
    families = list(mpl.rcParams["font.family"])
    panels = [chart, *chart.panels]
    texts = [text for each in panels for text in (each.title, *(c.label for c in each.curves))]
    missing = {letter for text in texts for letter in text if not " " <= letter <= "~"}
    missing -= set("\n\t")
    for family in families if missing else ():
        with contextlib.suppress(ValueError):  # the family is not installed
            missing -= _letters_in(_path_of(family), frozenset(missing))
    for family in _installed_families() if missing else ():
        with contextlib.suppress(ValueError):
            if found := _letters_in(_path_of(family), frozenset(missing)):
                families.append(family)
                missing -= found
        if not missing:
            break
    if not missing:
        return chart, families
    label = next(text for text in texts if missing & set(text))
    warn(
        f"no installed font has all the letters of {label!r}, so the plot shows ? for the missing "
        "letters: install a font that has them, such as one of the Noto family"
    )
    return _replaced(chart, dict.fromkeys(map(ord, missing), "?")), families


def _replaced(chart: Chart, letters: dict[int, str]) -> Chart:
    curves = [dataclasses.replace(c, label=c.label.translate(letters)) for c in chart.curves]
    return dataclasses.replace(
        chart,
        title=chart.title.translate(letters),
        curves=numbered(curves),
        panels=[_replaced(panel, letters) for panel in chart.panels],
    )


def _path_of(family: str) -> str:
    properties = font_manager.FontProperties(family=[family])
    return font_manager.findfont(properties, fallback_to_default=False)


def _installed_families() -> Iterator[str]:
    """Yield the families of upright fonts, sans-serif first, with those newer than the cache."""
    manager = font_manager.fontManager
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # a bitmap or damaged font
            manager.addfont(path)
    # The font Last Resort has a box for every letter.
    names = {f.name for f in manager.ttflist if f.style == "normal" and "Last Resort" not in f.name}
    yield from sorted(names, key=lambda name: ("Sans" not in name, name))


@functools.lru_cache(maxsize=1024)
def _letters_in(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))
