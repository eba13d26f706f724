"""A user's own way to turn LLRs into multiplicities."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Rule:
    """A multiplicity rule of your own, for the algebraic decoder [JN, section II].

    Parameters
    ----------
    assign : callable
        A function that takes one frame's LLRs, of shape (N, m), and returns integer multiplicities
        of shape (N, 2^m). Row j, column a is the multiplicity of the value a at position j. The
        function is called from several threads.
    name : str
        The rule's label in tables and plots.

    Examples
    --------
    >>> import numpy as np
    >>> from rsbounds import Code, decode
    >>> hard = Rule(lambda llrs: np.eye(8)[(llrs < 0) @ [4, 2, 1]], name="hard")
    >>> decode(Code(7, 3), [-1] + [1] * 20, hard).messages.tolist()
    [[0, 0, 0]]
    """

    assign: Callable[[Any], object]  # takes a numpy array; numpy is slow to import
    name: str = "rule"
