"""The settings that describe a file of frames, each declared once.

The options of the commands, the fields of the web page, the entries of the docstrings and the
checks of the values are all made from these declarations.
"""

import re

from . import limits
from .errors import InputError, real_number, whole_number
from .setting import Setting, choice_setting, named

INPUTS = ("llrs", "bits", "symbols")
RANDOMISERS = ("ccsds", "ccsds-long", "none")
MARKERS = {"ccsds": "1ACFFC1D"}  # docs/codes.md gives the source
ERASED = -1  # in hard input, this value marks an erased bit or symbol
_ENDINGS = {
    "float32": "f32 float32 float",
    "float64": "f64 float64",
    "int8": "i8 s8 int8 soft",
    "int16": "i16 s16 int16",
    "uint8": "u8 uint8",
    "uint16": "u16 uint16",
}
TYPES = tuple(_ENDINGS)
ENDINGS = {f".{ending}": name for name, row in _ENDINGS.items() for ending in row.split()}


def _check_radix(radix: object) -> int:
    if radix not in (10, 16):
        raise InputError(f"radix = {radix!r} is not allowed: use 10 or 16")
    return 10 if radix == 10 else 16


def _marker_digits(sync: object) -> str:
    """Return a sync marker's hex digits, with x for four bits of any value."""
    text = "".join(sync.lower().split()) if isinstance(sync, str) else ""
    digits = MARKERS.get(text, text.removeprefix("0x")).upper().replace("X", "x")
    most = limits.MARKER_BITS // 4
    if not re.fullmatch(f"[0-9A-Fx]{{2,{most}}}", digits) or len(digits.replace("x", "")) < 2:
        raise InputError(
            f"{sync!r} is not a sync marker: give {' or '.join(MARKERS)}, or a text of 2 to {most} "
            "hex digits, such as `sync='1ACFFC1D'`, with x for each digit of a header"
        )
    return digits


FILE_SETTINGS = named(
    type=choice_setting(
        None, "type", TYPES, "Give the number type of a raw stream, if the file's ending does not"
    ),
    layout=choice_setting(
        None,
        "layout",
        ("rows", "columns", "flat"),
        "Say how the frames are arranged, if the array's shape is ambiguous",
    ),
    radix=Setting(
        None,
        "Read symbols as decimal or hex. By default, a file with a letter a to f is read as hex",
        _check_radix,
        metavar="10|16",
    ),
    variable=Setting(None, "Read this array of a .mat or .npz file", str, str, "NAME"),
)
VALUE_SETTINGS = named(
    input=choice_setting(
        "llrs", "input", INPUTS, "Say what the values are. In hard input, -1 is an erasure"
    ),
    offset=Setting(
        0,
        "Subtract this number, such as 128, from each soft value",
        lambda value: real_number("offset", value, -1e30, 1e30),
        float,
        "VALUE",
    ),
    flip_sign=Setting(
        False, "Read a positive soft value as the bit 1, or invert hard bits", bool, bool
    ),
)
FRAMING_SETTINGS = named(
    bit_order=choice_setting(
        "msb", "bit order", ("msb", "lsb"), "Say which bit of a symbol comes first"
    ),
    symbol_order=choice_setting(
        "high",
        "symbol order",
        ("high", "low"),
        "Say which power's coefficient is sent first. With low, the parity is before the message",
    ),
    interleave=Setting(
        1,
        "Give the depth of symbol interleaving, which is the number of codewords in a block",
        lambda value: whole_number("interleave", value, 1, limits.INTERLEAVE),
        metavar="DEPTH",
    ),
    sync=Setting(
        None,
        f"Give the sync marker before each block: hex digits, or ccsds for {MARKERS['ccsds']}. "
        "In decoding, x stands for four bits of any value, so 1ACFFC1Dxxxx skips a header of two "
        "bytes",
        _marker_digits,
        str,
        "HEX|ccsds",
    ),
    randomiser=choice_setting(
        None,
        "randomiser",
        RANDOMISERS,
        "Give the sequence that is added to each block. The 255-bit ccsds is itself a CCSDS "
        "codeword, so frames can be ok and wrong if ccsds is wrongly given, or wrongly omitted. "
        "The sequence ccsds-long has 131,071 bits",
    )._replace(other_spelling="randomizer"),
    codewords=Setting(
        1,
        "Give the number of codewords that follow each sync marker, one after another. With "
        "interleaving, give the number of interleaved blocks",
        lambda value: whole_number("codewords", value, 1, limits.INTERLEAVE),
    ),
)
FRAME_SETTINGS = FILE_SETTINGS | VALUE_SETTINGS | FRAMING_SETTINGS


def check_frame_settings(value: object) -> None:
    """Check and normalise those fields of a frozen dataclass that are settings of frames."""
    for name, given in vars(value).items():
        setting = FRAME_SETTINGS.get(name)
        if setting and (given is not None or setting.default is not None):
            vars(value)[name] = setting.check(given)
