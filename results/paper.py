"""The records about the paper: its claims, and the files of its figures."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Claim:
    """What the paper states, beside what we compute.

    Attributes
    ----------
    claim : str
        What it is about.
    stated, computed : str
        The paper's value, and ours.
    agrees : bool
        Whether they agree, as docs/paper-map.md defines that.
    kind : str
        What sort of value ours is.
    note : str
        Details.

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
    """A file that was written.

    Attributes
    ----------
    figure : int
        Its number in the paper.
    path : str
        Where it is.

    Examples
    --------
    >>> FigureFile(figure=4, path="out/fig04.png").figure
    4
    """

    figure: int
    path: str
