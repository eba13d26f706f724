"""A channel that a user defines by the distribution of its LLR."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .errors import InputError, one_of


@dataclass(frozen=True)
class LlrChannel:
    """A symmetric memoryless channel of your own, given by the distribution of its LLR.

    Pass the channel as `channel=` to `bound`, `simulate` or `compare`. The channel supports plain
    and importance sampling, and every bound that AWGN has, but not `digits=`. Its simulations
    cannot be saved with `store=`.

    Parameters
    ----------
    distribution : callable
        A function that takes the channel parameter and the code rate K/N, and returns the
        distribution of the LLR of a sent 0, as a frozen continuous distribution of scipy.stats. The
        LLR of a sent 1 has the mirror image of that distribution. The density must be smooth,
        except at 0 and at the ends of its support.
    name : str
        The channel's name in records and plots.
    parameter : {'ebn0', 'snr', 'p'}
        The keyword that gives the channel's points. The channel must improve as ebn0 or snr rises,
        or as p falls.

    Examples
    --------
    >>> from scipy import stats
    >>> from rsbounds import Code, bound
    >>> def laplace(ebn0, rate):
    ...     return stats.laplace(1, (4 * rate * 10 ** (ebn0 / 10)) ** -0.5)
    >>> (row,) = bound(Code(15, 11), "bm", channel=LlrChannel(laplace, "Laplace"), ebn0=10)
    >>> row.channel, f"{row.fer:.1e}"
    ('Laplace', '2.9e-04')
    """

    distribution: Callable[[float, float], Any]
    name: str = "own channel"
    parameter: str = "ebn0"

    def __post_init__(self) -> None:
        if not callable(self.distribution):
            raise InputError(
                f"{self.distribution!r} is not a function: give a function that takes the channel "
                "parameter and the code rate, and returns a distribution"
            )
        parameter = one_of("parameter", self.parameter, ("ebn0", "snr", "p"))
        object.__setattr__(self, "parameter", parameter)
