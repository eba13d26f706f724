"""This module declares the options that define a code."""

import dataclasses
from dataclasses import dataclass
from typing import Annotated

from ...model.code import SPELT_OUT, STANDARDS, Code, code_names
from ...model.errors import InputError, one_of, warn_of_unused
from ...model.setting import parse_whole
from .declaration import Argument, Texts, choice, hiding, integer

GENERATOR_OPTIONS = ("polynomial", "first_root", "step", "basis")


@dataclass
class CodeOptions:
    """These options define a code: N K or a standard's name, the field and the generator."""

    size: Annotated[
        Texts, Argument("N K", "N and K are the code's length and dimension, in symbols.")
    ] = None
    code: Annotated[
        str | None,
        choice(
            "--code", STANDARDS, "Use the code of a standard, shortened if N K is given too", "Code"
        ),
    ] = None
    symbol_bits: Annotated[
        int | None,
        integer(
            "--symbol-bits",
            "Set the bits m of a symbol. The default is the least m with 2^m >= N.",
            "Code",
        ),
    ] = None
    polynomial: Annotated[
        int | None,
        integer("--polynomial", "Set the field polynomial, such as 0x11D.", "Code", "BITS"),
    ] = None
    first_root: Annotated[
        int | None,
        integer(
            "--first-root",
            "Start the roots at this power of α (1 by default).",
            "Code",
            "POWER",
        ),
    ] = None
    step: Annotated[
        int | None,
        integer(
            "--step",
            "Space the roots by this power of α (1 by default).",
            "Code",
            "POWER",
        ),
    ] = None
    basis: Annotated[
        str | None,
        choice("--basis", ("conventional", "dual"), "Choose the symbols' basis", "Code"),
    ] = None

    def _with_arguments(self, arguments: list[str]) -> "CodeOptions":
        """Return the code options with the code set from `N K`, `RS(N,K)` or a standard's name."""
        if len(arguments) == 1 and (pair := SPELT_OUT.fullmatch(arguments[0])):
            return dataclasses.replace(self, size=list(pair.groups()))
        if not arguments and (pair := SPELT_OUT.fullmatch(self.code or "")):
            return dataclasses.replace(self, size=list(pair.groups()), code=None)
        if len(arguments) == 1 and arguments[0].lower() in STANDARDS and self.code is None:
            return dataclasses.replace(self, size=[], code=arguments[0])
        return dataclasses.replace(self, size=arguments)

    def build_for_analysis(self) -> Code:
        """Return the code for a region or a radius, and warn of unused options."""
        code = self.build()
        self.warn_of_generator()
        return code

    def warn_of_generator(self) -> None:
        """Warn that the options of the generator have no effect, if any is given."""
        given = {name: getattr(self, name) is not None for name in GENERATOR_OPTIONS}
        warn_of_unused(given, "here, since the result depends on N, K and m alone")

    def build(self) -> Code:
        """Return the code. Options for the field and generator override a standard's values."""
        if (plain := self._with_arguments(self.size or [])).size != (self.size or []):
            return plain.build()
        size = self.size or []
        if len(code_names(self.code or "")) > 1:
            raise InputError(f"--code {self.code} names several codes: this command takes one")
        if len(size) not in ((2,) if self.code is None else (0, 2)):
            given = " ".join([*size, *([] if self.code is None else ["--code", self.code])])
            raise InputError(
                f"{given!r} does not define one code: give N K, or --code NAME, or both"
            )
        sizes = [parse_whole(name, text) for name, text in zip("NK", size, strict=False)]
        if self.code is None:
            base = Code(sizes[0], sizes[1], self.symbol_bits)
        else:
            base = Code.named(self.code, *sizes)
        if self.symbol_bits not in (None, base.m):
            raise InputError(
                f"{self.code} has {base.m} symbol bits: for another symbol size, "
                "give N K without the code's name"
            )
        basis = (
            None if self.basis is None else one_of("basis", self.basis, ("conventional", "dual"))
        )
        return dataclasses.replace(
            base,
            polynomial=base.polynomial if self.polynomial is None else self.polynomial,
            first_root=base.first_root if self.first_root is None else self.first_root,
            step=base.step if self.step is None else self.step,
            dual_basis=base.dual_basis if basis is None else basis == "dual",
        )


# The options of a command whose results do not depend on the code's generator.
CodeSizeOptions = Annotated[CodeOptions, hiding(CodeOptions, GENERATOR_OPTIONS)]


@dataclass
class SeveralCodes(CodeOptions):
    """These options define a code, or several codes to stand side by side."""

    code: Annotated[
        str | None,
        choice(
            "--code",
            STANDARDS,
            "Give a standard code. N K may shorten that code. For several codes, write kr4,kp4 "
            'or "RS(7,3),RS(7,5)"',
        )._replace(takes_list=True),
    ] = None

    def build_all(self) -> list[Code]:
        """Return each listed code. The options for the field and generator apply to them all."""
        size = self.size or []
        if self.code is None and len(size) == 1:
            codes = [dataclasses.replace(self, size=[name]) for name in code_names(size[0])]
        elif self.code is not None:
            codes = [dataclasses.replace(self, code=name) for name in code_names(self.code)]
        else:
            codes = [self]
        return list(dict.fromkeys(each.build() for each in codes))


@dataclass
class LengthOptions(CodeOptions):
    """These options define a code but for its dimension K."""

    size: Annotated[
        Texts,
        Argument(
            "N [K]", "N is the code's length, in symbols. K is needed only to decode a capture."
        ),
    ] = None

    def build_family(self) -> Code:
        """Return a code with this length and generator. Its K is N, unless a K was given."""
        size = self.size or []
        if len(size) != 1 or not size[0].strip().lstrip("-+").replace(".", "").isdigit():
            if not size and self.code is None:
                raise InputError("the code's length is missing: give N, or --code NAME")
            return self.build()
        parity = Code.named(self.code).redundancy if self.code else 0
        k = parse_whole("N", size[0]) - parity
        return dataclasses.replace(self, size=[size[0], str(k)]).build()


@dataclass
class CodeAndFile(CodeOptions):
    """These options define a code, and take a file's path as the last positional argument."""

    size: Annotated[
        Texts,
        Argument(
            "[N K] FILE",
            "N and K are the code's length and dimension, in symbols. "
            "Give - as FILE to read standard input.",
        ),
    ] = None

    code: Annotated[
        str | None,
        choice(
            "--code",
            STANDARDS,
            "Use the code of a standard, shortened if N K is given too. The name sets no framing: "
            "a CCSDS link mostly needs --sync and --randomiser too, and JT65 needs --symbol-order "
            "low",
            "Code",
        ),
    ] = None

    def split(self) -> tuple[Code, str]:
        """Return the code and the file's path."""
        given = self.size or []
        code = self._with_arguments(given[:-1])
        if not given or len(code.size or []) not in ((2,) if code.code is None else (0, 2)):
            raise InputError(
                f"{' '.join(given)!r} is not a code and a file: give N K FILE, or --code NAME FILE"
            )
        return code.build(), given[-1]
