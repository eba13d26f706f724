"""A Reed-Solomon code as a frozen value, and the codes that standards name."""

import math
import re
from dataclasses import dataclass, replace

from . import limits
from .errors import InputError, LimitError, as_list, one_of, suggesting_keywords, whole_number

# The customary primitive polynomials for m = 2, 3, ..., 16; MATLAB and galois default to them too.
_POLYNOMIALS = (
    *(0x7, 0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x211),
    *(0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B),
)
_CCSDS_POLYNOMIAL = 0x187
GENERATOR_PARAMETERS = ("polynomial", "first_root", "step", "dual_basis")
SPELT_OUT = re.compile(r"(?i)(?:rs)?\(?(\d{1,30}), ?(\d{1,30})\)?")  # RS(N,K), or just N,K


@dataclass(frozen=True, init=False)
class Code:
    """RS(N, K) over GF(2^m): N symbols of m bits, the first K of them the message.

    Parameters
    ----------
    n, k : int
        The length N and the dimension K, in symbols. N below 2^m - 1 gives a shortened code, and N
        = 2^m gives an extended code.
    m : int, optional
        The number of bits in a symbol. The default is the least m with 2^m >= N.
    polynomial : int, optional
        The field polynomial, with its coefficients as bits, such as 0x11D. The default is the
        customary primitive polynomial of degree m.
    first_root, step : int
        The generator's roots are α^(step·j), for N-K values of j from `first_root` on. `first_root`
        and `step` are taken modulo 2^m - 1.
    dual_basis : bool
        If true, symbols are written in the dual basis of CCSDS.

    Notes
    -----
    Regions and list misses depend on N, K and m alone, and wrong selections on the generator too.
    docs/codes.md has the standards' sources.

    Examples
    --------
    >>> Code(255, 239).m, Code(544, 514).m, str(Code.named("DVB"))
    (8, 10, 'RS(204,188)')
    """

    n: int
    k: int
    m: int
    polynomial: int
    first_root: int
    step: int
    dual_basis: bool

    @suggesting_keywords
    def __init__(
        self,
        n: int,
        k: int,
        m: int | None = None,
        *,
        polynomial: int | None = None,
        first_root: int = 1,
        step: int = 1,
        dual_basis: bool = False,
    ) -> None:
        n, k = whole_number("N", n, 1), whole_number("K", k, 1)
        if n > limits.LENGTH:
            raise LimitError(f"N = {n} is past the limit: use N of at most {limits.LENGTH}")
        if k > n:
            raise InputError(f"K = {k} exceeds N = {n}: give the length N first, then K <= N")
        least = max(2, (n - 1).bit_length())
        m = least if m is None else whole_number("symbol bits m", m, 2, limits.SYMBOL_BITS)
        if m < least:
            raise InputError(f"N = {n} exceeds 2^m = {2**m}: use at least {least} symbol bits")
        polynomial = _POLYNOMIALS[m - 2] if polynomial is None else _checked(polynomial, m)
        order = 2**m - 1
        first_root = whole_number("first root", first_root, -limits.POWER, limits.POWER)
        if first_root != order:  # stores identify a first root of 2^m - 1 without reducing it
            first_root %= order
        if math.gcd(whole_number("step", step, -limits.POWER, limits.POWER), order) != 1:
            raise InputError(
                f"step = {step} shares a factor with {order}: use a step coprime to {order}"
            )
        step = int(step) % order
        if dual_basis and polynomial != _CCSDS_POLYNOMIAL:
            raise InputError(
                f"only CCSDS defines a dual basis: use the polynomial 0x187, not {polynomial:#x}"
            )
        values = (n, k, m, polynomial, first_root, step, bool(dual_basis))
        for name, value in zip(self.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, name, value)

    @staticmethod
    def named(name: str, n: int | None = None, k: int | None = None) -> "Code":
        """Return the code of a standard: g709, dvb, ccsds, kp4, kr4 or jt65. N and K shorten it.

        With N - K = 16, ccsds names that standard's code for 8 errors.

        >>> Code.named("ccsds", 160, 128).first_root, Code.named("ccsds", 255, 239).first_root
        (112, 120)
        """
        codes = standard_codes(one_of("code", name, STANDARDS))
        if n is None and k is None:
            return codes[0]
        k = None if k is None else whole_number("K", k, 1)
        fitting = [each for each in codes if k is not None and n == k + each.redundancy]
        full = (fitting or codes)[0]
        n = whole_number(f"N of {name}", n, full.redundancy + 1, 2**full.m - 1)
        if k is not None and not fitting:
            parities = " or ".join(str(each.redundancy) for each in codes)
            dimensions = " or ".join(str(n - each.redundancy) for each in codes)
            raise InputError(
                f"K = {k} does not suit {name}, which has {parities} parity symbols: "
                f"use K = {dimensions}, or give N K without the name"
            )
        return replace(full, n=n, k=n - full.redundancy)

    @property
    def bits(self) -> int:
        """The code's length in bits, N·m, which [JN] calls n."""
        return self.n * self.m

    @property
    def rate(self) -> float:
        """The code rate K/N. A shortened code has its own rate, not the rate of the full code."""
        return self.k / self.n

    @property
    def redundancy(self) -> int:
        """The number of parity symbols, N - K."""
        return self.n - self.k

    @property
    def is_cyclic(self) -> bool:
        """Whether every cyclic shift of a codeword is also a codeword."""
        return bool(self.n == 2**self.m - 1)

    def __str__(self) -> str:
        return f"RS({self.n},{self.k})"


def standard_codes(name: str) -> list[Code]:
    """Return the codes that a standard defines, with the usual code first."""
    usual = STANDARDS[name]
    # The first root of CCSDS's code for E errors is 128 - E.
    return [usual, replace(usual, k=239, first_root=120)] if name == "ccsds" else [usual]


def describe_generator(code: Code) -> str:
    """Return in words how a code's generator differs from the default one, or else "".

    >>> describe_generator(Code.named("dvb"))
    'first root 0'
    """
    usual = Code(code.n, code.k, code.m)
    differences = {
        f"polynomial {code.polynomial:#x}": code.polynomial != usual.polynomial,
        f"first root {code.first_root}": code.first_root != usual.first_root,
        f"step {code.step}": code.step != usual.step,
        "dual basis": code.dual_basis,
    }
    return ", ".join(words for words, differs in differences.items() if differs)


def as_code(code: object) -> Code:
    """Return the code that an argument stands for: a Code, a standard's name, or "RS(N,K)".

    >>> str(as_code("kp4")), as_code("RS(31, 25)") == Code(31, 25)
    ('RS(544,514)', True)
    """
    if isinstance(code, Code):
        return code
    if not isinstance(code, str):
        raise InputError(f"{code!r} is not a code: give Code(n, k), or a name such as 'kp4'")
    sizes = SPELT_OUT.fullmatch(code.strip())
    return Code(int(sizes[1]), int(sizes[2])) if sizes else Code.named(code)


def code_names(text: str) -> list[str]:
    """Split a list of codes at the commas that stand between codes.

    >>> code_names("kp4, RS(255,239),RS(255, 223)"), code_names("31,25")
    (['kp4', 'RS(255,239)', 'RS(255, 223)'], ['31,25'])
    """
    if SPELT_OUT.fullmatch(text.strip()):
        return [text.strip()]
    return [name.strip() for name in re.split(r",(?![^(]*\))", text)]


def as_codes(codes: object) -> tuple[Code, ...]:
    """Return the distinct codes that an argument stands for: one code, or a list of codes."""
    several = as_list(codes)
    if not several or any(isinstance(each, int) for each in several):
        return (as_code(codes),)  # which refuses the argument as a whole
    named = [code_names(each) if isinstance(each, str) else [each] for each in several]
    return tuple(dict.fromkeys(as_code(each) for names in named for each in names))


def _checked(polynomial: int, m: int) -> int:
    """Return a field polynomial, after checking that it has degree m and is irreducible."""
    polynomial = whole_number("polynomial", polynomial, 1)
    fix = f"use an irreducible one of degree {m}, such as {_POLYNOMIALS[m - 2]:#x}"
    if polynomial.bit_length() != m + 1:
        degree = polynomial.bit_length() - 1
        raise InputError(f"polynomial {polynomial:#x} has degree {degree}: {fix}")
    if factor := _least_factor(polynomial):
        raise InputError(f"polynomial {polynomial:#x} is divisible by {factor:#x}: {fix}")
    return polynomial


def field_polynomials(m: int) -> list[int]:
    """Return every irreducible binary polynomial of degree m.

    >>> [hex(each) for each in field_polynomials(4)]
    ['0x13', '0x19', '0x1f']
    """
    return [each for each in range(2**m, 2 ** (m + 1)) if not _least_factor(each)]


def _least_factor(polynomial: int) -> int | None:
    """Return the least proper factor of a binary polynomial, or None if it is irreducible."""
    for factor in range(2, 2 ** ((polynomial.bit_length() - 1) // 2 + 1)):
        rest = polynomial
        while rest.bit_length() >= factor.bit_length():
            rest ^= factor << (rest.bit_length() - factor.bit_length())
        if rest == 0:
            return factor
    return None


# docs/codes.md gives the source of each code, and what is not confirmed.
STANDARDS = {
    "g709": Code(255, 239, first_root=0),
    "dvb": Code(204, 188, first_root=0),
    "ccsds": Code(255, 223, polynomial=_CCSDS_POLYNOMIAL, first_root=112, step=11, dual_basis=True),
    "kp4": Code(544, 514, first_root=0),
    "kr4": Code(528, 514, first_root=0),
    "jt65": Code(63, 12, first_root=3),
}
