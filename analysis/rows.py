"""The fields that say what a record is about."""

from typing import Any

from ..catalogue.algorithm import Algorithm
from ..model.code import Code


def decoder_fields(code: Code, decoder: Algorithm) -> dict[str, Any]:
    """Return the fields of a `Record`."""
    sizes = {"n": code.n, "k": code.k, "m": code.m}
    return sizes | {
        "decoder": decoder.name,
        "multiplicity": decoder.multiplicity,
        "label": decoder.label,
    }
