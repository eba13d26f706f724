"""Tell which decoders the name of a measured curve refers to."""

import re
from collections.abc import Sequence

from ...catalogue.algorithm import Algorithm
from ...catalogue.decoders import DECODERS, SPELT_OUT


def named_decoders(curve: str, decoders: Sequence[Algorithm]) -> list[Algorithm]:
    """Return the decoders that a curve's name names, filtered by any settings in that name.

    >>> decoders = [DECODERS["bm"](), DECODERS["bgmd"](2), DECODERS["bgmd"](4)]
    >>> [[each.label for each in named_decoders(name, decoders)] for name in ("bgmd_m4", "BMA")]
    [['BGMD M=4'], []]
    """
    words = _words(curve)
    labelled = {each: label for each in decoders if (label := _words(each.label)) in words}
    # A label may be the start of another label, which has further settings.
    exact = [
        each
        for each, label in labelled.items()
        if not any(label != other and label in other for other in labelled.values())
    ]
    by_name = {each.name for each in decoders if _words(each.name) in words} & DECODERS.keys()
    by_name -= {each.name for each in exact}
    return [each for each in decoders if each in exact or each.name in by_name]


def _words(text: str) -> str:
    """Return a text's words and numbers in lower case, each between spaces."""
    found = re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", text.lower().replace("∞", " inf "))
    words = f" {' '.join(found)} "
    for spelling, short in (*SPELT_OUT.items(), ("multiplicity", "m")):
        words = words.replace(f" {spelling} ", f" {short} ")
    return words
