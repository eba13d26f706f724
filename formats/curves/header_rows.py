"""Join a header of two rows, such as decoders above FER and BER, into one name for each column."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.errors import warn
from .headings import COUNTS, POINTS, RATES, heading, is_quantity, role_of

UNIT = re.compile(r"(?i)[(\[].*[)\]]|db|%|pp[mb]|percent|x?1e[-+]?\d+|-?")


class Stack(NamedTuple):
    """A column's two headings: its quantity, and the `group` that may name the column's curve."""

    quantity: str
    group: str = ""

    @property
    def role(self) -> str | None:
        """The role of the quantity, such as fer."""
        return heading(self.quantity).role


def joined_names(upper: Sequence[str], lower: Sequence[str], place: str) -> list[str]:
    """Return the column names of two rows that form one header, or no names for other rows.

    >>> joined_names(["Eb/N0", "BM", "", "KV"], ["", "FER", "BER", "FER"], "file")
    ['Eb/N0', 'FER (BM)', 'BER (BM)', 'FER (KV)']
    """
    stacks = list(_stacks(upper, lower))
    counts = Counter(stack.role for stack in stacks)
    starts = [*upper[:1], *lower[:1]]
    # A title or a remark has no empty cell, and its first words have nothing to do with the points.
    has_gap = "" in upper or any(map(UNIT.fullmatch, starts)) or len(lower) == 1
    has_own_points = sum(counts[role] for role in POINTS) > 1
    if not (has_gap or has_own_points or all(heading(cell).role for cell in starts)):
        return []
    repeated = [s for s in stacks if s.role in (*RATES, *COUNTS) and counts[s.role] > 1]
    if any(stack.group for stack in repeated):
        # A group that does not start at its first column leaves that column to the wrong curve.
        if not all(stack.group for stack in repeated) or len(set(repeated)) < len(repeated):
            return []
        shared = [stack for stack in stacks if stack.role == "frames" and stack not in repeated]
        return [stack.quantity if stack in shared else _name(stack, place) for stack in stacks]
    roles = _roles([stack.quantity for stack in stacks])
    is_complete = counts.keys() & {*POINTS} and counts.keys() & {*RATES, "errors"}
    if not is_complete or roles in (_roles(upper), _roles(lower)):
        return []
    # Several groups over one curve, such as "counts" and "rates", name no curve.
    is_named = len({stack.group for stack in stacks if stack.role in (*RATES, *COUNTS)}) == 1
    return [_name(stack, place) if is_named else stack.quantity for stack in stacks]


def _roles(names: Sequence[str]) -> dict[int, str]:
    return {position: role for position, name in enumerate(names) if (role := heading(name).role)}


def _stacks(upper: Sequence[str], lower: Sequence[str]) -> Iterator[Stack]:
    spanning = ""  # a merged cell has its text in its first column only
    for top, own in itertools.zip_longest(upper, lower, fillvalue=""):
        is_point, role = heading(top).role in POINTS, heading(own).role
        spanning = "" if is_point or UNIT.fullmatch(own) else top or spanning
        if UNIT.fullmatch(own) or (is_point and not role):
            yield Stack(f"{top} {own}".strip())
        elif heading(top).role == "curve" and not role:
            yield Stack(top)
        elif role_of([spanning, own]):  # one name on two lines, such as raw above BER
            yield Stack(f"{spanning} {own}".strip())
        elif heading(spanning).role in (*RATES, *COUNTS):
            yield Stack(own) if role or is_quantity(own) else Stack(spanning, own)
        else:
            yield Stack(own, spanning if role in (*RATES, *COUNTS) else "")


def _name(stack: Stack, place: str) -> str:
    if not stack.group:
        return stack.quantity
    both = heading(f"{stack.quantity} ({stack.group})")
    # A curve may well be named "7% overhead" or "list decoder".
    if both.role == stack.role and both.scale == heading(stack.quantity).scale:
        return both.text
    warn(
        f"{place}: the heading {stack.group!r} of a column {stack.quantity} is ignored, since it "
        "may state a scale or another quantity: name the column in one cell"
    )
    return stack.quantity
