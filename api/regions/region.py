"""Which numbers of errors and erasures are decodable: the functions behind `rsbounds region`."""

from ...catalogue.decoder_selection import DEFAULT_DECODER
from ...model.code import Code, as_code
from ...model.errors import suggesting_keywords
from ...model.staircase import Staircase
from ...results.regions import PatternCheck, RegionStep
from ..request.decoder import DecoderChoice, DecoderChoices, Multiplicities, select_decoders
from .steps import decoders_for_theorem, pattern_checks, region_of, region_steps


@suggesting_keywords
def staircase(
    code: Code | str,
    decoder: DecoderChoice = DEFAULT_DECODER.name,
    multiplicity: float | None = None,
) -> Staircase:
    """Return one decoder's decoding region as a `Staircase`.

    Parameters
    ----------
    code : Code or str
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'.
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
    found = region_of(code, chosen).steps
    return Staircase(found.max_errors, found.unit, chosen.label)


@suggesting_keywords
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
    code : Code or str
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The decoder or decoders. The default is BGMD.
    multiplicity : float or list of float, optional
        The multiplicity M of each decoder that is given by name and takes a multiplicity.
        `math.inf` means infinite cost.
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
    decoders = decoders_for_theorem(select_decoders(decoder, multiplicity), theorem)
    return region_steps(code, decoders, theorem, exact)


@suggesting_keywords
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
    code : Code or str
        The Reed-Solomon code, or its name, such as 'kp4' or 'RS(255,239)'.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        The decoder or decoders. The default is BGMD.
    multiplicity : float or list of float, optional
        The multiplicity M of each decoder that is given by name and takes a multiplicity.
        `math.inf` means infinite cost.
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
    return pattern_checks(
        code, select_decoders(decoder, multiplicity).algorithms(), errors, erasures
    )
