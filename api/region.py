"""Regions and single patterns as records: the functions behind `rsbounds region`."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..analysis.rows import decoder_record
from ..catalogue.algorithm import Algorithm, HasRegion
from ..catalogue.decoders import unsupported
from ..catalogue.selection import DEFAULT_DECODER
from ..model.code import Code, check_code
from ..model.errors import InputError, whole_number
from ..model.staircase import Staircase
from ..regions.region import Region
from ..results.record import Record, optional
from .decoder import DecoderChoice, DecoderChoices, Multiplicities, decoders_from

_THEOREMS = {6: "M = inf", 7: "M = 2", 8: "a finite M"}  # what each is about


@dataclass(frozen=True, kw_only=True)
class RegionStep(Record):
    """The most errors that are certainly decodable beside some erasures. It is a `Record`.

    Attributes
    ----------
    theorem : int or None
        The closed form that it comes from, if one was asked for.
    kind : str
        exact, inner bound, outer bound, approximation, or validity limit where the outer bound
        runs into e + f = N and says nothing.
    unit : {'bit', 'symbol'}
        What the decoder erases.
    erasures, max_errors : int
        f, and the most errors e beside so many.
    exact : sympy number or None
        What e must stay below.

    Examples
    --------
    >>> step = region(Code(255, 239))[10]
    >>> step.erasures, step.max_errors, step.kind
    (10, 5, 'exact')
    """

    theorem: int | None = optional()
    kind: str
    unit: str
    erasures: int
    max_errors: int
    exact: Any = optional()


@dataclass(frozen=True, kw_only=True)
class PatternCheck(Record):
    """Whether every pattern of that many errors and erasures is decodable. It is a `Record`.

    Attributes
    ----------
    kind : str
        As that of a `RegionStep`.
    errors, erasures : int
        The pattern's size, in bits.
    decodable : bool
        The answer.
    score, cost, monomials : float or None
        S, C and T(S) of the worst such pattern [JN, Lemma 1]. At infinite cost the first is in
        units of M, and the others of M².
    min_multiplicity : int or None
        The least M that decodes it; None if no M would do.

    Examples
    --------
    >>> check_pattern(Code(255, 239), errors=5, erasures=10)[0].decodable
    True
    """

    kind: str
    errors: int
    erasures: int
    decodable: bool
    score: float | None = None
    cost: float | None = None
    monomials: float | None = None
    min_multiplicity: int | None = None


def staircase(
    code: Code, decoder: DecoderChoice = DEFAULT_DECODER.name, multiplicity: float | None = None
) -> Staircase:
    """One decoder's region as a value.

    Parameters
    ----------
    code : Code
        The code.
    decoder : str, Decoder, Staircase or Rule
        The decoder.
    multiplicity : float, optional
        Its M, if it is given by name and takes one.

    Returns
    -------
    Staircase
        The most errors for each number of erasures.

    Notes
    -----
    For BGMD it is that of the worst patterns of [JN, Theorem 5].

    Examples
    --------
    >>> found = staircase(Code(255, 239), "bgmd", 2)
    >>> found.max_errors[0], found.max_erasures
    (8, 25)
    """
    check_code(code)
    (chosen,) = decoders_from([decoder], multiplicity)
    found = region_of(code, chosen).steps
    return Staircase(found.max_errors, found.unit, chosen.label)


def region(
    code: Code,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    theorem: int | None = None,
    exact: bool = False,
) -> list[RegionStep]:
    """Which errors and erasures are certainly decodable.

    Parameters
    ----------
    code : Code
        The code.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        By default BGMD.
    multiplicity : float or list of float, optional
        M, for each decoder that is given by name and takes one; `math.inf` is infinite cost.
    theorem : {6, 7, 8}, optional
        Takes that closed form of the paper in place of the exact region.
    exact : bool
        Whether to add the real-valued limits, as sympy numbers.

    Returns
    -------
    list of RegionStep
        One for each decoder and erasure count.

    Notes
    -----
    See [JN, section V] and docs/methods.md.

    Examples
    --------
    >>> [step.max_errors for step in region(Code(31, 25), "bm")]
    [3, 2, 2, 1, 1, 0, 0]
    """
    check_code(code)
    if theorem == 6 and multiplicity is None:
        multiplicity = math.inf
    steps = []
    for chosen in decoders_from(decoder, multiplicity):
        found = region_of(code, chosen, theorem)
        steps += [
            RegionStep(
                **vars(decoder_record(code, chosen)),
                theorem=theorem,
                kind=found.step_kind(errors, erasures),
                unit=found.steps.unit,
                erasures=erasures,
                max_errors=errors,
                exact=found.limit(erasures) if exact else None,
            )
            for erasures, errors in enumerate(found.steps.max_errors)
        ]
    return steps


def check_pattern(
    code: Code,
    decoder: DecoderChoices = None,
    multiplicity: Multiplicities = None,
    *,
    errors: int = 0,
    erasures: int = 0,
) -> list[PatternCheck]:
    """Whether that many bit errors and bit erasures are certainly decodable.

    Parameters
    ----------
    code : Code
        The code.
    decoder : str, Decoder, Staircase, Rule, or a list of these, optional
        By default BGMD.
    multiplicity : float or list of float, optional
        M, for each decoder that is given by name and takes one; `math.inf` is infinite cost.
    errors, erasures : int
        The pattern's size, in bits.

    Returns
    -------
    list of PatternCheck
        One for each decoder.

    Notes
    -----
    The algebraic decoders are judged on the worst pattern of [JN, Theorem 5].

    Examples
    --------
    >>> (check,) = check_pattern(Code(255, 239), errors=6, erasures=8)
    >>> check.decodable, check.monomials, check.cost, check.min_multiplicity
    (False, 756, 757, 4)
    """
    check_code(code)
    errors, erasures = whole_number("errors", errors, 0), whole_number("erasures", erasures, 0)
    if errors + erasures > code.bits:
        raise InputError(
            f"{errors} errors and {erasures} erasures do not fit: {code} has {code.bits} bits"
        )
    checks = []
    for chosen in decoders_from(decoder, multiplicity):
        found = region_of(code, chosen)
        fields = vars(decoder_record(code, chosen))
        fields["kind"] = found.pattern_kind(errors, erasures)
        if worst := found.worst_case(errors, erasures):
            sides, least = worst
            fields |= {name: _plain(value) for name, value in sides._asdict().items()}
            fields |= {"decodable": sides.decodable, "min_multiplicity": least}
        else:
            fields["decodable"] = found.steps.contains(errors, erasures)
        checks.append(PatternCheck(errors=errors, erasures=erasures, **fields))
    return checks


def region_of(code: Code, decoder: Algorithm, theorem: int | None = None) -> Region:
    """The decoder's own region, or the one that a theorem guarantees it."""
    if theorem is None:
        if not isinstance(decoder, HasRegion):
            raise unsupported(
                decoder, "error-and-erasure region", lambda d: issubclass(d, HasRegion)
            )
        return decoder.region(code)
    if theorem not in _THEOREMS:
        raise InputError(f"theorem {theorem} gives no region: use 6, 7 or 8")
    found = decoder.region(code).by_theorem(theorem) if isinstance(decoder, HasRegion) else None
    if found is None:
        raise InputError(
            f"theorem {theorem} is not about {decoder.label}: use bgmd with {_THEOREMS[theorem]}"
        )
    return found


def _plain(value: int | Fraction | float) -> float:
    return float(value) if isinstance(value, Fraction) else value
