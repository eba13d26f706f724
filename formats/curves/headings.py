"""Interpret a column name in a table of error rates: its quantity, scale and curve name."""

import functools
import re
from typing import NamedTuple

from .rows import FULL_WIDTH
from .scales import Scale, without_scale

POINTS = ("ebn0", "esn0", "snr", "p", "raw_ber", "raw_ser")
RATES = ("fer", "ber")
COUNTS = ("frames", "errors")
ROLES = (*POINTS, *RATES, *COUNTS, "curve")

_FRAME, _RATE = "(frame|block|word|codeword|packet|cw)", "(rate|ratio|prob|probability)"
_BER = f"(ber|biterror{_RATE})"
# Patterns for each role's names, in lower case and without spaces or punctuation. The role None is
# for unused columns whose names resemble those of a role.
_NAMES = {
    "ebn0": "eb(over)?n[0o]|snrperbit",
    "esn0": "es(over)?n[0o]",
    "snr": "snr",
    "p": "p|ep|eps|epsilon|(crossover|erasure|flip)?(prob|probability)|crossover",
    "raw_ser": "(raw|pre|prefec|input|channel)(ser|symbolerror(rate|ratio))",
    "raw_ber": f"(raw|pre|prefec|input|channel){_BER}|{_BER}(raw|pre|prefec|in|input)",
    "fer": f"fer|wer|bler|cer|per|{_FRAME}error{_RATE}",
    "ber": f"(post|postfec|output)?{_BER}|{_BER}(post|postfec|out|output)",
    "frames": f"(n|num|total)?({_FRAME}s|trials)|fra",
    "errors": f"(n|num|total)?{_FRAME}?(errors|errs)|fe|{_FRAME}sinerror",
    "curve": "curve|label|series|legend|name|decoder|scheme|algorithm",
    None: f"(n|num|total)?(bit|symbol|sym|byte)s?(errors|errs|error{_RATE})?|error{_RATE}",
}
_WORD = re.compile(r"[^\W_](?:(?!(?<=[a-z])[A-Z])[^\W_])*")  # camelCase splits into words
_FILLERS = re.compile(r"(?i)(?<![^\W_])(num|number|no|of|total|count|in|db|vs)(?![^\W_])")
_DERIVED = re.compile(
    "lo|low|lower|hi|high|upper|min|max|ci|conf|std|err|error|list|bound|digits|kind|target"
    "|bit|bits|symbol|symbols"
)
_TO_ASCII = str.maketrans("₀ₛ", "0s") | FULL_WIDTH


class Heading(NamedTuple):
    """A parsed column name from a table of measured error rates.

    `role` is the quantity, or None for an unused column. `curve` is the rest of the name, which
    names the curve.
    """

    text: str
    role: str | None
    scale: Scale
    curve: str = ""


def role_of(words: list[str]) -> tuple[str | None] | None:
    """Return `(quantity,)` if `words` spell a known column name, such as FER, or else None.

    The result `(None,)` means a known name of an unused column, such as "bit errors".
    """
    joined = "".join(_WORD.findall(" ".join(words))).lower().removesuffix("db")
    return next(((role,) for role, form in _NAMES.items() if re.fullmatch(form, joined)), None)


@functools.lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Parse a column name of an error-rate table into its quantity, scale and curve name.

    >>> found = heading("BLER_RS (ppm)")
    >>> found.role, found.curve, found.scale.factor
    ('fer', 'RS', 1e-06)
    >>> heading("$E_b/N_0$ [dB]").role, heading("bit errors").role, heading("list_fer").role
    ('ebn0', None, None)
    """
    name, scale = without_scale(re.sub(r"\\[a-z]+|[${}]", " ", text[:200]).translate(_TO_ASCII))
    words = list(_WORD.finditer(name))[:12]
    spans = [(i, j) for i in range(len(words)) for j in range(min(i + 6, len(words)), i, -1)]
    for start, end in spans:
        if found := role_of([word[0] for word in words[start:end]]):
            (role,) = found
            rest = f"{name[: words[start].start()]} {name[words[end - 1].end() :]}"
            rest = _curve_name(_FILLERS.sub("", rest), role)
            others = [word.lower() for word in _WORD.findall(rest)]
            derived = any(map(_DERIVED.fullmatch, others)) and not any(map(str.isdigit, rest))
            if derived or (others and role in ("p", "curve")) or "ci95" in others:
                role = None
            return Heading(text, role, scale, rest)
    return Heading(text, None, scale)


def is_quantity(text: str) -> bool:
    """Return whether a column holds a noise level, a rate or a count, or a value derived from one.

    >>> [is_quantity(name) for name in ("FER", "fer_low", "max frames", "temperature", "ADC bits")]
    [True, True, True, False, False]
    """
    if role := heading(text).role:
        return role != "curve"
    words = _WORD.findall(text)
    roles = {found[0] for word in words if (found := role_of([word]))}
    is_limit = len(words) == 1 and _DERIVED.fullmatch(text.lower()) and "bit" not in text.lower()
    return bool(role_of(words) or is_limit or roles & {*RATES, *COUNTS})


def _curve_name(rest: str, role: str | None) -> str:
    """Return a curve's name from the text of a column name around its quantity, such as FER.

    Empty or outer brackets are dropped. The name is empty if the text only repeats the quantity, as
    in `bit error rate (BER)`.
    """
    rest = re.sub(r"[(\[][\s,;]*[)\]]", "", rest).strip(" _-.:,/*#")
    if re.fullmatch(r"\(.*\)|\[.*\]", rest):
        rest = rest[1:-1].strip(" ,;")
    return "" if role_of([rest]) == (role,) else " ".join(rest.split())
