"""Which numbers of errors and erasures are decodable: the functions behind `rsbounds region`."""

import dataclasses
import math
from fractions import Fraction

from ...catalogue.algorithm import Algorithm, HasRegion
from ...catalogue.decoder_selection import DEFAULT_DECODER
from ...catalogue.decoders import unsupported
from ...model.code import Code, as_code
from ...model.errors import InputError, warn, whole_number
from ...model.staircase import Staircase
from ...regions.region import Region
from ...results.regions import PatternCheck, RegionStep
from ..request.decoder import DecoderChoice, DecoderChoices, Multiplicities, select_decoders
from ..request.docstrings import public
from ..request.rows import decoder_record

_THEOREMS = {6: "M = inf", 7: "M = 2", 8: "a finite M"}  # the multiplicity that each is about


@public
def staircase(
    code: Code | str,
    decoder: DecoderChoice = DEFAULT_DECODER.name,
    multiplicity: float | None = None,
) -> Staircase:
    """Return one decoder's decoding region as a `Staircase`.

    Parameters
    ----------
    {code}
    decoder : str, Decoder, Staircase or Rule
        The decoder whose region is wanted.
    multiplicity : float, optional
        The multiplicity M, if the decoder is given by name and takes a multiplicity.

    Returns
    -------
    Staircase
        The most errors for each number of erasures.

    Notes
    -----
    The region of BGMD is determined by the worst patterns of [JN, Theorem 5].

    Examples
    --------
    >>> found = staircase(Code(255, 239), "bgmd", 2)
    >>> found.max_errors[0], found.max_erasures
    (8, 25)
    """
    code = as_code(code)
    chosen = select_decoders([decoder], multiplicity).single()
    found = _region_of(code, chosen).steps
    return Staircase(found.max_errors, found.unit, chosen.label)


@public
def region(
    code: Code | str,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    theorem: int | None = None,
    exact: bool = False,
) -> list[RegionStep]:
    """Return the numbers of errors and erasures that are certainly decodable.

    Parameters
    ----------
    {code}
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The decoder or decoders. The default is BGMD.
    {multiplicity}
    theorem : {6, 7, 8}, optional
        The number of a theorem in the paper, whose closed form then replaces the exact region.
    exact : bool
        If true, add the real-valued limits, as sympy numbers.

    Returns
    -------
    list of RegionStep
        The list has one record for each decoder and each number of erasures.

    Notes
    -----
    See [JN, section V] and docs/methods.md.

    Examples
    --------
    >>> [step.max_errors for step in region(Code(31, 25), "bm")]
    [3, 2, 2, 1, 1, 0, 0]
    """
    code = as_code(code)
    selection = select_decoders(decoder, multiplicity)
    if theorem == 6 and not selection.has_multiplicity and selection.takes_multiplicity:
        selection = selection._replace(settings={**selection.settings, "multiplicity": [math.inf]})
    steps = []
    for each in selection.algorithms():
        found = _region_of(code, each, theorem)
        formula = found.formula() if exact else None
        own = [
            RegionStep(
                **vars(decoder_record(code, each)),
                theorem=theorem,
                kind=found.step_kind(errors, erasures),
                unit=found.steps.unit,
                erasures=erasures,
                max_errors=errors,
                exact=found.limit(erasures) if exact else None,
                formula=formula,
            )
            for erasures, errors in enumerate(found.steps.max_errors)
        ]
        if exact and all(step.exact is None for step in own):
            warn(f"`exact=True` has no effect on {each.label}, whose region has no formula")
        steps += own
    return steps


@public
def check_pattern(
    code: Code | str,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    errors: int = 0,
    erasures: int = 0,
) -> list[PatternCheck]:
    """Check whether the given numbers of bit errors and bit erasures are certainly decodable.

    Parameters
    ----------
    {code}
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The decoder or decoders. The default is BGMD.
    {multiplicity}
    errors, erasures : int
        The numbers of bit errors and of bit erasures in the pattern.

    Returns
    -------
    list of PatternCheck
        The list has one record for each decoder.

    Notes
    -----
    The algebraic decoders are judged on the worst pattern of [JN, Theorem 5].

    Examples
    --------
    >>> (check,) = check_pattern(Code(255, 239), errors=6, erasures=8)
    >>> check.decodable, check.monomials, check.cost, check.min_multiplicity
    (False, 756, 757, 4)
    """
    code = as_code(code)
    decoders = select_decoders(decoder, multiplicity).algorithms()
    errors, erasures = whole_number("errors", errors, 0), whole_number("erasures", erasures, 0)
    if errors + erasures > code.bits:
        raise InputError(
            f"{errors} errors and {erasures} erasures do not fit: {code} has {code.bits} bits"
        )
    return [_check(code, each, errors, erasures) for each in decoders]


def _region_of(code: Code, decoder: Algorithm, theorem: int | None = None) -> Region:
    """Return a decoder's exact decoding region, or the region that a theorem of [JN] guarantees."""
    if theorem is None:
        if not isinstance(decoder, HasRegion):
            raise unsupported(
                decoder, "error-and-erasure region", lambda each: issubclass(each, HasRegion)
            )
        return decoder.region(code)
    if theorem not in _THEOREMS:
        raise InputError(f"theorem {theorem} of the paper gives no decoding region: use 6, 7 or 8")
    found = decoder.region(code).by_theorem(theorem) if isinstance(decoder, HasRegion) else None
    if found is None:
        raise InputError(
            f"theorem {theorem} is not about {decoder.label}, but about BGMD at "
            f"{_THEOREMS[theorem]}: choose that decoder, or leave out `theorem=`"
        )
    return found


def _check(code: Code, decoder: Algorithm, errors: int, erasures: int) -> PatternCheck:
    region = _region_of(code, decoder)
    worst = region.worst_case(errors, erasures)
    check = PatternCheck(
        **vars(decoder_record(code, decoder)),
        kind=region.pattern_kind(errors, erasures),
        errors=errors,
        erasures=erasures,
        decodable=worst[0].decodable if worst else region.steps.contains(errors, erasures),
    )
    if not worst:
        return check
    sides, least = worst
    score, cost, monomials = (float(v) if isinstance(v, Fraction) else v for v in sides)
    return dataclasses.replace(
        check, score=score, cost=cost, monomials=monomials, min_multiplicity=least
    )
