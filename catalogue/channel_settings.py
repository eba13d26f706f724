"""The settings that channels take, and what makes no sense among them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ..model import limits
from ..model.errors import InputError, one_of, real_number, whole_number
from .setting import Setting

if TYPE_CHECKING:
    from .link import Link

# The bits on each axis: square QAM is two PAMs.
MODULATIONS = {"bpsk": 1, "qpsk": 1, "pam4": 2, "pam8": 3, "qam16": 2, "qam64": 3, "qam256": 4}


def _llr_bits(value: Any) -> float:
    return math.inf if value == math.inf else whole_number("LLR bits", value, 1, limits.LLR_BITS)


def _yes_or_no(value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"precoding = {value!r} is not allowed: use True or False")
    return bool(value)


GROUP = Setting(
    "group",
    1,
    "Erase this many bits together, on bec",
    lambda value: whole_number("group", value, 1),
    metavar="U",
    in_words=lambda size: "single bits" if size == 1 else f"groups of {size} bits",
)
MODULATION = Setting(
    "modulation",
    "bpsk",
    f"Choose the Gray-mapped signal on awgn: {', '.join(MODULATIONS)}; burst takes bpsk and pam4",
    lambda value: one_of("modulation", value, MODULATIONS),
    form=str,
    metavar="NAME",
    in_words=str.upper,
    choices=tuple(MODULATIONS),
)
LLR_BITS = Setting(
    "llr_bits",
    None,
    "Quantise each LLR on awgn to this many bits, the sign included; inf leaves it unquantised",
    _llr_bits,
    form=float,
    metavar="BITS",
    in_words=lambda bits: "unquantised LLRs" if bits == math.inf else f"{bits}-bit LLRs",
    column="LLR bits",
)
LLR_STEP = Setting(
    "llr_step",
    None,
    "Make a quantiser's levels this wide, where a signal point is 1 from its threshold. The "
    "default is the best for each decoder and point",
    lambda value: real_number("LLR step", value, 1e-4, 10),
    form=float,
    metavar="WIDTH",
    in_words="step {:g}".format,
    column="step",
)
PROPAGATION = Setting(
    "propagation",
    None,
    "Set the chance on burst that a wrong channel symbol follows a wrong one",
    lambda value: real_number("propagation", value, 0, 0.999999),
    form=float,
    metavar="CHANCE",
    in_words="propagation {:g}".format,
    column="propagation",
)
INTERLEAVE = Setting(
    "interleave",
    1,
    "Deal the code symbols to this many codewords in turn, on burst",
    lambda value: whole_number("interleave", value, 1, limits.INTERLEAVE),
    metavar="DEPTH",
    in_words="depth {}".format,
    column="depth",
)
PRECODING = Setting(
    "precoding",
    False,
    "Precode on burst, which leaves one error at each end of a burst",
    _yes_or_no,
    form=bool,
    in_words=lambda on: "precoding" if on else "no precoding",
)


def axis_bits(link: Link) -> int:
    """The bits that one level of its signal carries."""
    return MODULATIONS[link.settings[MODULATION.name]]


def signal_bits(link: Link) -> int:
    """The bits that one transmitted symbol carries: QPSK and QAM use two axes."""
    name = link.settings.get(MODULATION.name, MODULATION.default)
    return MODULATIONS[name] * (2 if name.startswith("q") else 1)


def has_step(link: Link) -> bool:
    """Whether its quantiser has several levels, and so a step."""
    return 1 < (link.settings[LLR_BITS.name] or 0) < math.inf


def check_group(link: Link) -> None:
    """A symbol is whole groups."""
    m = link.code.m
    if m % link.group:
        divisors = ", ".join(str(u) for u in range(1, m + 1) if m % u == 0)
        raise InputError(f"group = {link.group} does not divide m = {m}: use one of {divisors}")


def check_bursts(link: Link) -> None:
    """The chain needs both its chances, and a code symbol is whole channel symbols."""
    if link.settings[PROPAGATION.name] is None:
        raise InputError(
            "channel burst needs the chance that an error propagates: give it, such as "
            "`propagation=0.75`, or use the channel bsc"
        )
    modulation = link.settings[MODULATION.name]
    if modulation not in ("bpsk", "pam4"):
        raise InputError(f"channel burst has no model of {modulation}: use bpsk or pam4")
    if link.code.m % axis_bits(link):
        raise InputError(
            f"a symbol of m = {link.code.m} bits is no whole number of {modulation} symbols: "
            "use bpsk, or an even `m=`"
        )
