"""`rsbounds region`."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from ..analysis.regions import decoders_for_theorem, pattern_checks, region_of, region_steps
from ..catalogue.algorithm import HasRegion
from ..catalogue.decoder_selection import BASELINE, DEFAULT_DECODER
from ..formats.tables import Table
from ..model.code import Code
from ..model.errors import InputError
from ..model.staircase import Staircase
from ..regions.region import Expression
from ..results.regions import PatternCheck, RegionStep
from .options.code import CodeSizeOptions
from .options.declaration import flag, integer
from .options.decoders import DecoderOptions, offering
from .output import PlotOutput
from .table_parts import heading, symbolic, tabulate

MOST_CORNERS = 40
_OUTER = ("outer bound", "validity limit")
_MEANING = "Decodable: the sent word is on the list, wherever the errors and erasures fall."


def run(
    code: CodeSizeOptions,
    decoders: Annotated[
        DecoderOptions, offering(lambda each: issubclass(each, HasRegion), DEFAULT_DECODER.name)
    ],
    output: PlotOutput,
    errors: Annotated[
        int | None, integer("--errors", "Ask whether this many bit errors are decodable.")
    ] = None,
    erasures: Annotated[
        int | None, integer("--erasures", "Ask whether this many bit erasures are, beside those.")
    ] = None,
    theorem: Annotated[
        int | None,
        integer("--theorem", "Show that closed form of the paper, for BGMD.", metavar="6|7|8"),
    ] = None,
    exact: Annotated[bool, flag("--exact", "Show the boundary's formula.")] = False,
) -> int:
    """Which bit errors and erasures are certainly decodable.

    Example: rsbounds region 255 239 -M 2 --errors 5 --erasures 10
    """
    built, chosen = code.build_for_analysis(), decoders_for_theorem(decoders.selection(), theorem)
    checks: list[PatternCheck] = []
    if errors is not None or erasures is not None:
        if theorem is not None or exact:
            raise InputError("--theorem and --exact are for a whole region: leave out the pattern")
        checks = pattern_checks(built, chosen, errors or 0, erasures or 0)
        output.show(checks, _pattern)
        if output.plot is None:
            return 0
    steps = region_steps(built, chosen, theorem, exact)
    if not checks:
        formulas = {
            each.label: region_of(built, each, theorem).formula() for each in chosen if exact
        }
        every_step = exact or output.format == "latex"
        output.show(steps, lambda rows: tables(built, rows, formulas, every_step))
    if output.plot is not None:
        beside = [
            step for step in region_steps(built, [BASELINE], None, exact) if step not in steps
        ]
        output.draw([*beside, *steps, *checks])
    return 0


def tables(
    code: Code,
    steps: Sequence[RegionStep],
    formulas: Mapping[str, Expression | None],
    every_step: bool,
) -> list[Table]:
    """A summary of each region, and if asked its formula and its steps."""
    groups = [list(group) for _, group in itertools.groupby(steps, lambda step: step.label)]
    hard = code.redundancy // 2
    notes = [
        _MEANING,
        f"+: the gain over BM, which corrects {hard} errors or {code.redundancy} erasures.",
    ]
    if any(step.kind in _OUTER for step in steps):
        notes.append("No assignment beats the outer bound, which ends where e + f reaches N.")
        groups = [[s for s in group if s.kind != "validity limit"] or group for group in groups]
    for group in groups:
        corners = Staircase(step.max_errors for step in group).corners
        stride = len(corners) // MOST_CORNERS + 1
        shown = " ".join(f"({e},{f})" for e, f in dict.fromkeys([*corners[::stride], corners[-1]]))
        some = f", 1 in {stride} (--format csv has all)" if stride > 1 else ""
        notes.append(f"Corners (errors,erasures) of {group[0].label}{some}: {shown}")
    summary: dict[str, Any] = {
        "decoder": lambda group: group[0].label,
        "kind": lambda group: " / ".join(dict.fromkeys(step.kind for step in group)),
        "most errors": lambda group: group[0].max_errors,
        "most erasures": _most_erasures,
        "+errors": lambda group: f"{group[0].max_errors - hard:+}",
        "+erasures": lambda group: (
            None if _most_erasures(group) is None else f"{group[-1].erasures - code.redundancy:+}"
        ),
    }
    by = f", by Theorem {steps[0].theorem}" if steps[0].theorem else ""
    made = [Table(f"{heading(steps)}: decodable bits{by}", tabulate(groups, summary), notes)]
    if any(formula is not None for formula in formulas.values()):
        boundaries: dict[str, list[Any]] = {
            "decoder": [*formulas],
            "e must be below": [*map(symbolic, formulas.values())],
        }
        made.append(Table("Boundary, for f erasures", boundaries))
    if every_step:
        each: dict[str, Any] = {
            "decoder": lambda step: step.label,
            "erasures": lambda step: step.erasures,
            "most errors": lambda step: step.max_errors,
            "e must be below": lambda step: symbolic(step.exact),
        }
        made.append(Table("Step by step", tabulate(steps, each)))
    return made


def _most_erasures(group: Sequence[RegionStep]) -> int | None:
    """The outer bound may end before its errors reach 0, and then has no such number."""
    ends_early = (
        group[-1].kind in _OUTER and group[-1].erasures + group[-1].max_errors + 1 >= group[-1].n
    )
    return None if ends_early else group[-1].erasures


def _pattern(checks: Sequence[PatternCheck]) -> list[Table]:
    def number(value: float | None) -> str | None:
        return None if value is None else str(value) if isinstance(value, int) else f"{value:.8g}"

    getters: dict[str, Any] = {
        "decoder": lambda check: check.label,
        "kind": lambda check: check.kind,
        "decodable": lambda check: "yes" if check.decodable else "no",
        "score S": lambda check: number(check.score),
        "cost C": lambda check: number(check.cost),
        "T(S)": lambda check: number(check.monomials),
        "smallest M": lambda check: (
            None if check.cost is None else check.min_multiplicity or "none"
        ),
    }
    notes = [_MEANING]
    if any(check.cost is not None for check in checks):
        notes.append(
            "That holds when the worst such pattern has T(S) > C: more monomials of degree below "
            "the score than constraints. At M=inf, S is in units of M, and C and T(S) of M^2."
        )
    title = f"{heading(checks)}: {checks[0].errors} errors and {checks[0].erasures} erasures"
    return [Table(title, tabulate(checks, getters), notes)]
