"""The records of error rates: calculated, simulated, and compared."""

from dataclasses import dataclass

from .record import PointRecord, optional


@dataclass(frozen=True, kw_only=True)
class Bound(PointRecord):
    """The calculated chance that the sent word is not listed. It is a `PointRecord`.

    Attributes
    ----------
    method, kind : str
        How it was calculated, and whether it is exact, a bound or an approximation.
    fer : float or None
        The probability; None where it is too small for a float.
    log10_fer : float
        Its logarithm, which always holds.
    relative_error : float
        An estimate of its numerical error.
    fer_digits : str or None
        The value from mpmath, with `digits`.
    ber, log10_ber, ber_relative_error : float or None
        The same for the bit error rate after decoding, if that was asked for.
    ber_kind : str or None
        What that is. It takes a failed frame to keep its hard decisions.
    gain_db : float or None
        Over BM at the same rate, with a target.
    ncg_db : float or None
        The net coding gain, over uncoded transmission, with a target BER.
    note : str
        Cautions, separated by semicolons.

    Examples
    --------
    >>> from rsbounds import Code, bound
    >>> (row,) = bound(Code(15, 11), "bm", ebn0=30)
    >>> row.kind, row.fer, round(row.log10_fer)
    ('exact', None, -957)
    """

    method: str
    kind: str
    fer: float | None
    log10_fer: float
    relative_error: float
    fer_digits: str | None = optional()
    ber: float | None = optional()
    log10_ber: float | None = optional()
    ber_relative_error: float | None = optional()
    ber_kind: str | None = optional()
    gain_db: float | None = optional()
    ncg_db: float | None = optional()
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Estimate(PointRecord):
    """A simulated FER with its 95% interval. It is a `PointRecord`.

    Attributes
    ----------
    kind : str
        estimate, or measured for a point of your own curve.
    judge, sampler : str
        Those that were used.
    seed : int
        That of the run.
    frames, errors : int
        Under importance sampling, all counts are those of the tilted channel.
    list_misses, wrong_selections : int
        The errors whose list lacks the sent word, and the others.
    failures, wrong_decodes : int
        The errors with an empty list, and the others. Only the judge `decoder` can tell.
    fer, low, high : float
        The rate of errors, and its interval. With no errors, `high` is an upper limit.
    list_fer, list_low, list_high : float
        The same for list misses, which is what bounds are about.
    bit_errors : int or None
        The wrong message bits that come out. Where no decoder runs, a failed frame keeps its hard
        decisions. None if a store has the run without its bit counts.
    ber, ber_low, ber_high : float or None
        Their rate, and its interval.
    ess : float or None
        The effective number of errors, under importance sampling.
    trusted : bool
        False where the interval may not hold the whole FER.
    note : str
        Why not, and other cautions.
    generator : str or None
        How the code's generator differs from the default, such as first root 0.

    Examples
    --------
    >>> from rsbounds import Code, simulate
    >>> (row,) = simulate(Code(7, 3), ebn0=1)
    >>> row.errors == row.list_misses + row.wrong_selections, row.trusted
    (True, True)
    """

    kind: str = "estimate"
    judge: str
    sampler: str | None
    seed: int | None = None
    frames: int | None
    errors: int | None
    list_misses: int | None = None
    wrong_selections: int | None = None
    failures: int | None = None
    wrong_decodes: int | None = None
    fer: float
    low: float | None
    high: float | None
    list_fer: float | None = None
    list_low: float | None = None
    list_high: float | None = None
    bit_errors: int | None = None
    ber: float | None = None
    ber_low: float | None = None
    ber_high: float | None = None
    ess: float | None = optional()
    trusted: bool = True
    note: str = ""
    generator: str | None = optional()


@dataclass(frozen=True, kw_only=True)
class Comparison(Estimate):
    """An `Estimate`, the bound on its list misses, and whether both can be right.

    Attributes
    ----------
    curve : str or None
        The name of a measured curve, if its source gives one.
    fer : float or None
        None for a measured point that has a BER alone. Its verdict and distance are about that.
    method, bound_kind : str or None
        Those of the bound, if there is one.
    bound, log10_bound : float or None
        Its value, and the logarithm, which holds below the range of a float.
    bound_ber, log10_bound_ber : float or None
        The same for the calculated bit error rate, if that was asked for.
    verdict : str
        consistent, inconsistent, inconclusive or no bound; for a measured point above, on or
        below bound.
    distance_db : float or None
        How much more a measured point needs than the bound does, for the same FER.
    gap_db : float or None
        How much more the bound needs for the simulated rate of list misses.

    Examples
    --------
    >>> from rsbounds import Code, compare
    >>> (row,) = compare(Code(15, 11), "bm", ebn0=3)
    >>> row.bound_kind, row.verdict, abs(row.gap_db) < 0.2
    ('exact', 'consistent', True)
    """

    fer: float | None  # type: ignore[assignment]
    method: str | None = None
    bound_kind: str | None = None
    bound: float | None = None
    log10_bound: float | None = None
    bound_ber: float | None = optional()
    log10_bound_ber: float | None = optional()
    verdict: str = "no bound"
    distance_db: float | None = optional()
    gap_db: float | None = None
    curve: str | None = optional()
