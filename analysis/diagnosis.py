"""Diagnose why frames do not decode, by trying the usual mistakes on a few failed frames."""

import collections
import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from ..catalogue.algorithm import Algorithm
from ..catalogue.decoder_selection import BASELINE, DEFAULT_DECODER
from ..decoder.false_decoding import log_false_decoding
from ..decoder.lists import FAILED
from ..model.code import STANDARDS, Code
from ..model.errors import LimitError
from .decoding import real_decoder
from .frame_values import InputConvention

FALSE_ALARM = 0.01  # the largest probability of a false suggestion, over all alternatives
USUAL_ROOTS = (0, 1, 112, 120)
CodeAlternative = tuple[list[str], Code]  # the options that give another code, and that code


class DecodingDiagnosis:
    """Statistics of the frames given to `decode`, and warnings of a likely wrong input format."""

    def __init__(self, code: Code, decoder: Algorithm, convention: InputConvention):
        self.code, self.decoder, self.convention = code, decoder, convention
        self.statuses: collections.Counter[str] = collections.Counter()
        self.least, self.most = math.inf, -math.inf
        self.bad: list[np.ndarray] = []  # the first few frames that failed or are doubtful

    def add(self, frames: np.ndarray, statuses: np.ndarray) -> None:
        """Add received frames, and whether each decoded, to the statistics for diagnosis."""
        self.statuses.update(statuses.tolist())
        self.least, self.most = min(self.least, frames.min()), max(self.most, frames.max())
        # With few parity bits, one decoded frame is weak evidence, so keep more frames.
        wanted = 3 if self.code.redundancy * self.code.m >= 64 else 12
        rows = np.flatnonzero(np.isin(statuses, ("failed", "doubtful")))
        self.bad += list(frames[rows[: wanted - len(self.bad)]])

    def warnings(self) -> Iterator[str]:
        """Yield warnings that suggest input options under which the frames might decode."""
        least, most, offset = self.least, self.most, self.convention.offset
        if self.convention.input == "llrs" and not least < offset < most:
            middle = f"for soft values give their midpoint, such as `offset={(least + most) / 2:g}`"
            fix = "for hard bits give `input='bits'`" if (least, most) == (0, 1) else middle
            side = "negative" if least >= offset else "positive"
            after = " after the offset" if offset else ""
            yield f"no value is {side}{after}, so the signs cannot tell 0 from 1; {fix}"
        elif self.bad and (options := self._suggested_options()):
            yield f"frames that are not ok do decode {options}"

    def _suggested_options(self) -> str:
        code, frames = self.code, np.array(self.bad)
        # The trials must be quick, however long the user is ready to wait for a frame.
        quick = DEFAULT_DECODER() if "multiplicity" in self.decoder.settings else self.decoder
        quick = quick if code.redundancy <= 64 else BASELINE
        found = _best_alternative(list(_common_codes(code)), quick, self.convention, frames)
        if found or code.m > 10 or 2 * self.statuses["ok"] > self.statuses.total():
            return found
        every_root = [_with_root(code, root) for root in range(2**code.m - 1)]
        return _best_alternative(every_root, BASELINE, self.convention, frames)


def _with_root(code: Code, root: int) -> CodeAlternative:
    other = dataclasses.replace(code, first_root=root)
    return [f"with `first_root={root}`"] * (other != code), other


def _common_codes(code: Code) -> Iterator[CodeAlternative]:
    own = [_with_root(code, root) for root in dict.fromkeys([code.first_root, *USUAL_ROOTS])]
    for name, full in STANDARDS.items():
        if (full.m, full.redundancy) == (code.m, code.redundancy) and code.n < 2**code.m:
            standard = Code.named(name, code.n)
            if standard not in [other for _, other in own] and full.step != code.step:
                own.append(([f"with `code='{name}'`"], standard))
    for options, other in own:
        yield options, other
        if any(
            full.dual_basis and full.polynomial == other.polynomial for full in STANDARDS.values()
        ):
            basis = f"with `basis='{'conventional' if other.dual_basis else 'dual'}'`"
            yield [*options, basis], dataclasses.replace(other, dual_basis=not other.dual_basis)


def _input_conventions(convention: InputConvention) -> Iterator[tuple[list[str], InputConvention]]:
    order = "lsb" if convention.bit_order == "msb" else "msb"
    sign = f"{'without' if convention.flip_sign else 'with'} `flip_sign=True`"
    flipped = dataclasses.replace(convention, flip_sign=not convention.flip_sign)
    for options, signed in (([], convention), ([sign], flipped)):
        yield options, signed
        yield (
            [*options, f"with `bit_order='{order}'`"],
            dataclasses.replace(signed, bit_order=order),
        )


def _best_alternative(
    codes: list[CodeAlternative],
    decoder: Algorithm,
    convention: InputConvention,
    frames: np.ndarray,
) -> str:
    """Return the options for a code and input format under which failed frames decode, or "".

    A guess counts only if noise alone would be unlikely to give its decoded codewords.
    """
    conventions = list(_input_conventions(convention))
    llrs = np.vstack([each.llrs(codes[0][1], frames) for _, each in conventions])
    best = (math.log(FALSE_ALARM / len(codes) / len(conventions)), 0, "")
    for options, code in codes:
        try:
            words, status = real_decoder(code, decoder).decide(llrs)
        except LimitError:
            return ""
        logs, listed = np.zeros(len(llrs)), status != FAILED
        if listed.any():
            # The added 2 is a penalty for counting only the frames that decode well.
            logs[listed] = np.minimum(
                log_false_decoding(code, words[listed], llrs[listed]) + 2, 0.0
            )
        for (changes, _), total in zip(
            conventions, logs.reshape(len(conventions), -1).sum(1), strict=True
        ):
            if both := changes + options:
                best = min(best, (round(total, 6), len(both), " and ".join(both)))
    return best[2]
