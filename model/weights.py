"""The weight distribution of a code's binary image."""

from dataclasses import dataclass

from .arrays import Floats


@dataclass(frozen=True, eq=False)
class BinaryWeights:
    """The number of non-zero codewords of each binary weight, counted or estimated.

    `log_counts[w]` is the logarithm of the number of codewords of weight w. `log_excess` is None if
    the counts are exact. Otherwise `log_excess` counts the light codewords that the code has beyond
    those of a random code.
    """

    log_counts: Floats
    log_excess: Floats | None = None

    @property
    def is_exact(self) -> bool:
        """Whether the codewords were counted, and not estimated."""
        return self.log_excess is None
