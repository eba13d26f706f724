"""Decoding the frames of a user with a real decoder."""

import numpy as np

from ..catalogue.algorithm import Algorithm, HasRealDecoder
from ..catalogue.decoders import unsupported
from ..decoder.false_decoding import check_words
from ..decoder.field import tables_of
from ..decoder.lists import DOUBTFUL, OK, likeliest
from ..decoder.real import RealDecoder
from ..model.arrays import Floats, Ints, Symbols
from ..model.code import Code
from ..model.errors import InputError


def real_decoder(code: Code, decoder: Algorithm) -> RealDecoder:
    """It, or a refusal if it cannot run or would take minutes a frame."""
    if not isinstance(decoder, HasRealDecoder):
        raise unsupported(decoder, "real decoder", lambda each: issubclass(each, HasRealDecoder))
    if decoder.infinite_cost:
        raise InputError(f"{decoder.label} has infinite cost, so no real decoder: give a finite M")
    return decoder.real_decoder(code)


def decode_chunk(
    decoder: RealDecoder, llrs: Floats, lists: bool
) -> tuple[Symbols, Ints, list[Symbols], Ints]:
    if lists:
        found = decoder.lists(llrs)
        words, status = likeliest(tables_of(decoder.code), found, llrs)
        listed = np.split(found.words, found.starts[1:])[:-1]
    else:
        (words, status), listed = decoder.decide(llrs), []
    corrected, convincing = check_words(decoder.code, words, llrs)
    status[(status == OK) & ~convincing] = DOUBTFUL
    return words, status, listed, corrected
