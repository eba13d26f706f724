"""Write docs/api.md from the docstrings of the public names. Run it as `python docs/api.py`."""

import dataclasses
import inspect
from pathlib import Path
from typing import Any

import rsbounds
from rsbounds.model.channel_settings import CHANNEL_SETTINGS

INTRODUCTION = """\
# API reference

`python docs/api.py` writes this page from the docstrings. `help(rsbounds.NAME)` gives every
parameter or field, and an example. [JN] is [the paper](paper-map.md).
"""
# Keywords that several functions share are listed once, and named in each signature.
KEYWORD_GROUPS = {
    "CHANNEL": ("channel", "ebn0", "p", "snr", "raw_ber", "raw_ser", *CHANNEL_SETTINGS),
    "SAMPLING": ("judge", "sampler", "max_errors", "max_frames", "precision"),
    "RUNNING": ("seed", "jobs", "store", "scheduler"),
    "FRAMING": ("bit_order", "symbol_order", "interleave", "sync", "randomiser", "codewords"),
}
SECTIONS = ("Functions", "Classes", "Results", "Exceptions")


def section(public: Any) -> str:
    """Return the heading under which a public function or class is listed."""
    if inspect.isfunction(public):
        return "Functions"
    if issubclass(public, BaseException):
        return "Exceptions"
    is_result = public.__module__.startswith("rsbounds.results") or public is rsbounds.Progress
    return "Results" if is_result else "Classes"


def signature(public: Any) -> str:
    """Return the parameters without their types, with the defaults of the positional ones."""
    parameters = inspect.signature(public).parameters.values()
    positional = [
        each.name if each.default is each.empty else f"{each.name}={each.default!r}"
        for each in parameters
        if each.kind is not each.KEYWORD_ONLY
    ]
    keywords = [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
    for group, members in KEYWORD_GROUPS.items():
        if set(members) <= set(keywords):
            keywords = list(dict.fromkeys(group if name in members else name for name in keywords))
    return f"({', '.join([*positional, '*', *keywords] if keywords else positional)})"


def entry(name: str) -> str:
    """Return a public name's line. Only what a user calls or builds has a signature."""
    public = getattr(rsbounds, name)
    is_built = section(public) == "Classes" and dataclasses.is_dataclass(public)
    call = signature(public) if inspect.isfunction(public) or is_built else ""
    return f"- `{name}{call}`: {public.__doc__.splitlines()[0]}"


def reference() -> str:
    """Return the text of docs/api.md."""
    lines = [INTRODUCTION, "A name in capitals stands for a group of keywords:\n"]
    lines += [f"- `{group}`: `{', '.join(names)}`" for group, names in KEYWORD_GROUPS.items()]
    for heading in SECTIONS:
        names = [n for n in sorted(rsbounds.__all__) if section(getattr(rsbounds, n)) == heading]
        lines += [f"\n## {heading}\n", *map(entry, names)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(reference(), "utf-8")
