"""Interpret a column name in a table of error rates: its quantity, scale and curve name."""

import functools
import math
import re
from typing import NamedTuple

from .rows import FULL_WIDTH

_UNITS = {
    r"%|per ?cent(age)?|pct": 1e-2,
    r"‰|per ?mille?|per thousand": 1e-3,
    r"ppm|per million": 1e-6,
    r"ppb|per billion": 1e-9,
}
_POWERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TEN = r"1?e[-+]?\d{1,2}|10\s*(?:\^|\*\*)\s*[-+]?\d{1,2}|10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}"
_TIMES = "x\N{MULTIPLICATION SIGN}*·"
_FACTOR = re.compile(
    rf"(?i)(?:(?<![a-z])[{_TIMES}/]|[*/]|per)\s*({_TEN}|10+|0\.0*1)(?![\d.])"
    rf"|(?<![^\W_])({_TEN}|100+(?=\s*[{_TIMES}]))(?![\d.])\s*[{_TIMES}]?"
)
_UNCLEAR = (
    rf"log\d*|lg|ln|lin|linear|ppt|bps?|basis points|per \w+|milli|micro|nano|[kµμ](?=[)\]])|‱|⁻"
    rf"|thousands?|millions?|\ufffd|[{_TIMES}]\s*[\d.]+|(?<=[(\[])([\d.]+ ?db|[\d.]*00+(?=[)\]]))"
)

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


class Scale(NamedTuple):
    """How to read a table's number: in units of `factor`, or with `log` as 10^(number·factor)."""

    factor: float = 1.0
    log: bool = False
    unclear: str = ""  # any text that looks like a scale but is not understood
    decibels: bool = False

    def value(self, cell: float, is_count: bool) -> float:
        """Return the rate or count that a table cell stands for, under its column's scale.

        A factor such as x1000 can be meant either way, so it always shrinks a rate and enlarges a
        count.
        """
        if self.log:
            return math.pow(10, min(cell * self.factor, 300))
        return cell * (max if is_count else min)(self.factor, 1 / self.factor)


def without_scale(name: str) -> tuple[str, Scale]:
    """Split a column name into the bare name and its scale, such as % or log10.

    >>> [without_scale(name)[1].value(2, False) for name in ("FER x1e3", "FER/10^-3", "-log10 FER")]
    [0.002, 0.002, 0.01]
    """

    def alone(form: str) -> str:
        return rf"(?i)(?:(?<![a-z])|(?![a-z]))(?:{form})(?![a-z])"

    found = []
    for form, factor in _UNITS.items():
        name, count = re.subn(alone(form), " ", name)
        found += [Scale(factor)] * count
    if match := re.search(r"(?i)(-?)\s*(?<![a-z])log[ _]*(10|₁0)", name):
        found.append(Scale(-1.0 if match[1] else 1.0, log=True))
        name = name.replace(match[0], " ")
    if match := _FACTOR.search(name):
        text = re.sub(r"^10(\s*(\^|\*\*)\s*|(?=[^0-9]))|^e", "1e", (match[1] or match[2]).lower())
        found.append(Scale(float(text.translate(_POWERS))))
        name = name.replace(match[0], " ")
    doubt = re.search(alone(_UNCLEAR), name)
    unclear = doubt[0] if doubt else "several scales" if len(found) > 1 else ""
    scale = found[0] if found else Scale()
    return name, scale._replace(unclear=unclear, decibels=bool(re.search(alone("db"), name)))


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
