"""Write the characters outside ASCII so that pdflatex sets them without any package."""

# ruff: noqa: RUF001
import unicodedata

# A document that can set the character does so. Any other document shows the code point.
LETTER_MACRO = (
    r"\def\letter#1#2{\ifdefined\Umathcode#1\else\ifnum0\ifcsname u8:\detokenize{#1}\endcsname",
    r"\ifnum\pdfstrcmp{\csname f@encoding\endcsname}{OT1}=0 \else1\fi\fi=1 #1\else",
    r"[U+#2]\allowbreak\fi\fi}",
)


def _commands(characters: str, names: str) -> dict[str, str]:
    return {char: "\\" + name for char, name in zip(characters, names.split(), strict=True)}


_MATH = {
    **_commands(
        "αβγδεζηθικλμ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"
    ),
    **_commands("νξπρστυφχψω", "nu xi pi rho sigma tau upsilon varphi chi psi omega"),
    **_commands("ςϵϑϕϖϱµ", "varsigma epsilon vartheta phi varpi varrho mu"),
    **_commands("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    **_commands("±∞≤≥≠≈×·÷→←∆ℓ", "pm infty le ge ne approx times cdot div to gets Delta ell"),
    **{
        char: rf"\mathrm{{{same}}}"
        for char, same in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
    },
    **{char: f"^{{{plain}}}" for char, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{char: f"_{{{plain}}}" for plain, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    "°": r"^\circ",
    "−": "-",
}
_TEXT = {
    **_commands("ßæÆœŒøØłŁı…", "ss ae AE oe OE o O l L i dots"),
    **_commands("§¶†‡©®™£", "S P dag ddag copyright textregistered texttrademark pounds"),
    **_commands("€¥•‰", "texteuro textyen textbullet textperthousand"),
    **_commands("ªº", "textordfeminine textordmasculine"),
    **_commands("¼½¾", "textonequarter textonehalf textthreequarters"),
    **_commands("–—‘’", "textendash textemdash textquoteleft textquoteright"),
    **_commands("“”¡¿", "textquotedblleft textquotedblright textexclamdown textquestiondown"),
}
_TEXT_ACCENTS = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331",
    "` ' ^ ~ = u . \" r H v d c b",
)
_MATH_ACCENTS = _commands("\u0300\u0301\u0302\u0303\u0304\u0308", "grave acute hat tilde bar ddot")


def latex_letter(letter: str) -> str | None:
    r"""Return the LaTeX of a character with any accents, or None if the basic fonts lack it.

    >>> print(latex_letter("σ"), latex_letter("é"), latex_letter("ж"))
    $\sigma$ \'{e} None
    """
    base, *marks = list(letter if letter in _MATH else unicodedata.normalize("NFD", letter))
    if base.isspace() or unicodedata.category(base) == "Cc":
        return " "
    if base in _MATH:
        text, accents = _MATH[base], _MATH_ACCENTS
    elif base in _TEXT:
        text, accents = f"{{{_TEXT[base]}}}", _TEXT_ACCENTS
    elif base.isascii() and base.isalpha():
        is_below = all(unicodedata.combining(mark) < 230 for mark in marks)
        text, accents = "\\" + base if base in "ij" and not is_below else base, _TEXT_ACCENTS
    else:
        return None
    # TeX's text accents stack only if the inner accent is above and the outer accent is below.
    above = [mark for mark in marks if unicodedata.combining(mark) == 230]
    if not set(marks) <= accents.keys() or len(above) > 1:
        return None
    for mark in sorted(marks, key=unicodedata.combining, reverse=True):
        text = f"{accents[mark]}{{{text}}}"
    return f"${text}$" if base in _MATH else text
