"""What all results have in common. Tables, files and plots are views of the same records."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from ..model.channel_settings import ChannelSettings


def optional() -> Any:
    """A field that is a column only when some record has a value for it."""
    return field(default=None, metadata={"optional": True})


def hidden() -> Any:
    """A field for Python callers, which is never a column."""
    return field(default=None, repr=False, compare=False, metadata={"hidden": True})


@dataclass(frozen=True, kw_only=True)
class Record:
    """A result about one decoder on one code.

    Attributes
    ----------
    n, k, m : int
        The code's length, dimension and symbol bits.
    decoder : str
        The decoder's name.
    multiplicity : float or None
        Its M.
    label : str
        Its name with every setting that matters.
    """

    n: int
    k: int
    m: int
    decoder: str
    multiplicity: float | None
    label: str


@dataclass(frozen=True, kw_only=True)
class _AtPoint(Record):
    """A `Record` at one point of a channel.

    Attributes
    ----------
    channel : str
        The channel's name.
    ebn0, snr, p, raw_ber : float or None
        The point, under each parameter that is known; `x` is the one that it was given by.
    log10_raw_ber : float or None
        The logarithm of the bit error rate before decoding, which holds below the range of a float.
    """

    channel: str
    ebn0: float | None = optional()
    snr: float | None = optional()
    p: float | None = optional()
    raw_ber: float | None = optional()
    log10_raw_ber: float | None = optional()


@dataclass(frozen=True, kw_only=True)
class PointRecord(ChannelSettings, _AtPoint):
    """A `Record` at one point of a channel, with the channel's settings."""

    _axis: str | None = hidden()  # if it is not the channel's usual one
    _tuned: str | None = hidden()  # the setting that was chosen for this point

    @property
    def axis(self) -> str:
        """The name of the field that gives its point."""
        usual = (name for name in ("ebn0", "snr", "p") if getattr(self, name) is not None)
        return self._axis or next(usual)

    @property
    def x(self) -> float:
        """The value of that field."""
        return float(getattr(self, self.axis))


def columns(records: Sequence[Any]) -> list[str]:
    """The column names for records of one type.

    >>> columns([Record(n=7, k=3, m=3, decoder="bm", multiplicity=None, label="BM")])
    ['n', 'k', 'm', 'decoder', 'multiplicity', 'label']
    """
    return [
        column.name
        for column in fields(records[0])
        if "hidden" not in column.metadata
        and (
            not {"optional", "setting"} & column.metadata.keys()
            or any(getattr(record, column.name) is not None for record in records)
        )
    ]
