"""The records of what is certainly decodable: regions, single patterns and radii."""

from dataclasses import dataclass
from typing import Any

from .record import Record, optional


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
    """The most erased groups, or wrong bits, that are decodable anywhere. It is a `Record`.

    Attributes
    ----------
    channel : str
        The channel.
    group : int or None
        Bits that the BEC erases together.
    kind : str
        Always exact.
    radius : int
        The count.
    t : float or None
        The optimal assignment's multiplicity at distance 1, over that at distance 0.
    high_rate_approximation : float or None
        The estimate of its radius in [JN, Appendix A].
    design_p : float or None
        The crossover probability to build PMAS for.
    exact, exact_t : sympy number or None
        What the count must stay below, or None if every pattern decodes; and t.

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
    exact: Any = optional()
    exact_t: Any = optional()
