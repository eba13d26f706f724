"""Parse the scale in a column name, such as % or log10, and flag an ambiguous scale."""

import math
import re
from typing import NamedTuple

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
