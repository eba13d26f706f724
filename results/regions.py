"""The records of what is certainly decodable: regions, single patterns and radii."""

from dataclasses import dataclass
from typing import Any

from .record import Record, optional

Expression = Any  # of sympy, which has no type annotations and is slow to import


@dataclass(frozen=True, kw_only=True)
class RegionStep(Record):
    """The most errors that are certainly decodable with a given number of erasures.

    The record also has the fields of `Record`.

    Attributes
    ----------
    theorem : int or None
        The number of the theorem whose closed form gave the step, if a theorem was requested.
    kind : str
        The kind is exact, inner bound, outer bound, approximation or validity limit. A validity
        limit is a step at which the outer bound reaches e + f = N and so bounds nothing.
    unit : {'bit', 'symbol'}
        The unit that the decoder erases.
    erasures, max_errors : int
        The number of erasures f, and the most errors e that are decodable with f erasures.
    exact : sympy number or None
        The real-valued limit that e must stay below, if the limit was requested.
    formula : sympy expression or None
        That limit as a function of f, if the limit was requested and has one formula.

    Examples
    --------
    >>> from rsbounds import Code, region
    >>> step = region(Code(255, 239))[10]
    >>> step.erasures, step.max_errors, step.kind
    (10, 5, 'exact')
    """

    theorem: int | None = optional()
    kind: str
    unit: str
    erasures: int
    max_errors: int
    exact: Expression | None = optional()
    formula: Expression | None = optional()


@dataclass(frozen=True, kw_only=True)
class PatternCheck(Record):
    """A check of whether every pattern with so many errors and erasures is decodable.

    The record also has the fields of `Record`.

    Attributes
    ----------
    kind : str
        The kind of the decoder's region, as in `RegionStep`.
    errors, erasures : int
        The numbers of bit errors and of bit erasures in the pattern.
    decodable : bool
        True if every such pattern is decodable.
    score, cost, monomials : float or None
        The score S, the cost C and the number of monomials T(S) of the worst such pattern [JN,
        Lemma 1]. At infinite cost, S is in units of M, and C and T(S) are in units of M².
    min_multiplicity : int or None
        The least M that decodes the worst pattern, or None if no M decodes it.

    Examples
    --------
    >>> from rsbounds import Code, check_pattern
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


@dataclass(frozen=True, kw_only=True)
class Radius(Record):
    """The most wrong bits, or erased groups of bits, that are decodable in any positions.

    The record also has the fields of `Record`.

    Attributes
    ----------
    channel : str
        The channel's name.
    group : int or None
        The number of bits that the BEC erases together.
    kind : str
        The kind is always exact.
    radius : int
        The most wrong bits or erased groups that are always decodable.
    t : float or None
        The ratio of the optimal assignment's multiplicity at Hamming distance 1 from the received
        symbol to its multiplicity at distance 0.
    high_rate_approximation : float or None
        The approximation to the optimal assignment's radius in [JN, Appendix A].
    design_p : float or None
        The crossover probability for which KV must be designed to reach the radius.
    exact, exact_t : sympy number or None
        `exact` is the real-valued limit that the count must stay below, or None if every pattern
        decodes. `exact_t` is the exact value of t.

    Examples
    --------
    >>> from rsbounds import Code, radius
    >>> radius(Code(255, 239), "kv", channel="bec")[0].radius
    33
    """

    channel: str
    group: int | None = optional()
    kind: str = "exact"
    radius: int
    t: float | None = optional()
    high_rate_approximation: float | None = optional()
    design_p: float | None = optional()
    exact: Expression | None = optional()
    exact_t: Expression | None = optional()
