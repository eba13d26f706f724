"""The results of reproducing the paper [JN]: its checked claims, and the files of its figures."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A claim of Jiang and Narayanan's paper, beside the value that this package computes.

    Attributes
    ----------
    claim : str
        The subject of the claim.
    stated, computed : str
        The value that the paper states, and the computed value.
    agrees : bool
        True if the two values agree, as docs/paper-map.md defines agreement.
    kind : str
        The kind of the computed value, such as exact or estimate.
    note : str
        Further details of the computed value.

    Examples
    --------
    >>> from rsbounds import verify
    >>> claim = next(each for each in verify() if each.claim.startswith("Example 1"))
    >>> claim.stated, claim.computed, claim.agrees
    ('178.5', '178.5', True)
    """

    claim: str
    stated: str
    computed: str
    agrees: bool
    kind: str
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class FigureFile:
    """An image or CSV file that `make_figures` wrote for a figure of [JN].

    Attributes
    ----------
    figure : int
        The figure's number in the paper.
    path : str
        The path of the file.

    Examples
    --------
    >>> FigureFile(figure=4, path="out/fig04.png").figure
    4
    """

    figure: int
    path: str
