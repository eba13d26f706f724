"""The probability that a frame fails the paper's condition under Koetter-Vardy multiplicities."""

import math

import numpy as np

from ...channels.base import ReliabilityLaw
from ...model import limits
from ...model.code import Code
from ...model.errors import LimitError
from ..binomial import LogValue
from ..distributions import log_hard_decision
from ..llr_table import binned_llr_table, llr_table
from ..score_and_cost import dominant_tilt, log_failure
from . import finite_cost, infinite_cost
from .multisets import can_list

_CELLS = 96  # of the finer of two lattices, at infinite cost
_LUMPY_LENGTH = 64  # a longer frame of quantised LLRs has too many sums for any one to matter


def check_multiplicity(multiplicity: float) -> None:
    """Refuse a finite λ that gives a symbol too many possible scores and costs."""
    if limits.KV_MULTIPLICITY < multiplicity < math.inf:
        raise LimitError(
            f"M = {multiplicity} is past the limit for calculating KV's FER: use at most "
            f"{limits.KV_MULTIPLICITY}, or inf"
        )


def log_kv(code: Code, multiplicity: float, llr_scale: float, law: ReliabilityLaw) -> LogValue:
    """Return the log probability that KV's condition fails, if the LLRs are times `llr_scale`."""
    if log_hard_decision(law)[0] < math.log(limits.KV_RAW_BER):
        raise LimitError(
            f"KV's FER can be calculated only for a raw BER of at least {limits.KV_RAW_BER:g}: "
            "use a noisier point"
        )
    if multiplicity == math.inf:
        return _at_infinite_cost(code, llr_scale, law)
    table = binned_llr_table(law, finite_cost.bin_edges(multiplicity) / llr_scale).scaled(llr_scale)
    symbol, *replicates = finite_cost.replicated_outcomes(table, code.m, float(multiplicity))
    if code.k == 1:  # any score above 0 lists the sent word
        zeros = [np.logaddexp.reduce(e.logs[e.scores == 0]) for e in (symbol, *replicates)]
        return LogValue(
            min(code.n * float(zeros[0]), 0.0), code.n * float(np.ptp(np.exp(zeros))) + 1e-3
        )
    tilt = dominant_tilt(symbol, code.n, code.k)
    log, error = log_failure(symbol, code.n, code.k, tilt)
    spread = code.n * np.std([tilt.log_moment(each) for each in replicates], ddof=1)
    is_exact = bool(table.unit) and can_list(len(table.magnitudes), code.m)
    binning = 0.0 if is_exact else 2e-3 - 1e-4 * log
    return LogValue(log, error + binning + 2 * float(spread) / math.sqrt(len(replicates)))


def _at_infinite_cost(code: Code, llr_scale: float, law: ReliabilityLaw) -> LogValue:
    if code.k == 1:  # the sent word's posteriors are never 0
        return LogValue(-math.inf, 0.0)
    table = llr_table(law).scaled(llr_scale)
    lumpy = bool(table.unit) and code.n <= _LUMPY_LENGTH
    if table.unit and can_list(2 * len(table.magnitudes), code.m):
        symbol = infinite_cost.exact_outcomes(table, code.m)
        return log_failure(symbol, code.n, code.k, dominant_tilt(symbol, code.n, code.k), lumpy)
    fine, coarse = (infinite_cost.lattice_outcomes(table, code.m, _CELLS >> i) for i in (0, 1))
    tilt = dominant_tilt(fine, code.n, code.k)
    log, error = log_failure(fine, code.n, code.k, tilt, lumpy)
    # The lattice's error is nearly all in the exponent, and falls as the square of the cell.
    correction = code.n * (tilt.log_moment(fine) - tilt.log_moment(coarse)) / 3
    return LogValue(min(log + correction, 0.0), error + abs(correction) / 4 + 1e-3)
