"""The command `rsbounds region` shows which errors and erasures are certainly decodable."""

import itertools
from collections.abc import Sequence
from typing import Annotated

from .. import check_pattern, region
from ..catalogue.algorithm import HasRegion
from ..catalogue.decoder_selection import BASELINE, DEFAULT_DECODER
from ..formats.tables import Table
from ..model.errors import InputError
from ..model.staircase import Staircase
from ..results.regions import PatternCheck, RegionStep
from .options.code import CodeSizeOptions
from .options.declaration import flag, integer
from .options.decoders import DecoderOptions, offering
from .output import PlotOutput
from .table_parts import Columns, symbolic, table_title, tabulate

MAX_CORNERS_SHOWN = 40
_OUTER_BOUND_KINDS = ("outer bound", "validity limit")
_DECODABLE = (
    "Decodable means that the sent codeword is on the decoder's list, wherever the errors and "
    "erasures fall."
)


def run(
    code: CodeSizeOptions,
    decoders: Annotated[
        DecoderOptions, offering(lambda each: issubclass(each, HasRegion), DEFAULT_DECODER.name)
    ],
    output: PlotOutput,
    errors: Annotated[
        int | None,
        integer(
            "--errors", "Check whether this many bit errors are decodable, with any --erasures."
        ),
    ] = None,
    erasures: Annotated[
        int | None,
        integer(
            "--erasures", "Check whether this many bit erasures are decodable, with any --errors."
        ),
    ] = None,
    theorem: Annotated[
        int | None,
        integer(
            "--theorem",
            "Show BGMD's region by this theorem of the paper, instead of the exact region.",
            metavar="6|7|8",
        ),
    ] = None,
    exact: Annotated[bool, flag("--exact", "Show the formula of the region's boundary.")] = False,
) -> int:
    """Show how many bit errors and erasures are certainly decodable together.

    Example: rsbounds region 255 239 -M 2 --errors 5 --erasures 10
    """
    built, chosen = code.build_for_analysis(), decoders.selection()
    checks: list[PatternCheck] = []
    if errors is not None or erasures is not None:
        if theorem is not None or exact:
            raise InputError(
                "--theorem and --exact apply to a whole region: leave out --errors and --erasures"
            )
        checks = check_pattern(built, chosen, errors=errors or 0, erasures=erasures or 0)
        output.show(checks, _pattern_tables)
        if output.plot is None:
            return 0
    steps = region(built, chosen, theorem=theorem, exact=exact)
    if not checks:
        output.show(steps, lambda rows: tables(rows, exact or output.format == "latex"))
    if output.plot is not None:
        baseline_steps = [s for s in region(built, BASELINE.name, exact=exact) if s not in steps]
        output.draw([*baseline_steps, *steps, *checks])
    return 0


def tables(steps: Sequence[RegionStep], every_step: bool) -> list[Table]:
    """Return a summary table of the regions, and tables of any formulas and steps asked for."""
    groups = [list(group) for _, group in itertools.groupby(steps, lambda step: step.label)]
    parity = steps[0].n - steps[0].k
    hard = parity // 2
    definitions = [
        _DECODABLE,
        "Most errors counts bit errors when there is no erasure, and most erasures counts erased "
        "bits when there is no error.",
        "The columns +errors and +erasures give the gain over the Berlekamp-Massey decoder (BM), "
        f"which corrects {hard} errors or {parity} erasures.",
    ]
    if any(step.kind in _OUTER_BOUND_KINDS for step in steps):
        definitions.append(
            "No multiplicity assignment can exceed the outer bound. The outer bound ends where "
            "errors plus erasures reach N."
        )
        groups = [[s for s in group if s.kind != "validity limit"] or group for group in groups]
    summary: Columns[list[RegionStep]] = {
        "decoder": lambda group: group[0].label,
        "kind": lambda group: " / ".join(dict.fromkeys(step.kind for step in group)),
        "most errors": lambda group: group[0].max_errors,
        "most erasures": _most_erasures,
        "+errors": lambda group: f"{group[0].max_errors - hard:+}",
        "+erasures": lambda group: (
            None if _most_erasures(group) is None else f"{group[-1].erasures - parity:+}"
        ),
    }
    by = f", by Theorem {steps[0].theorem}" if steps[0].theorem else ""
    title = f"{table_title(steps)}: decodable bits{by}"
    result = [Table(title, tabulate(groups, summary), (), definitions)]
    result += [] if every_step else map(_corner_table, groups)
    formulas = {step.label: step.formula for step in steps}
    if any(formula is not None for formula in formulas.values()):
        boundaries: dict[str, list[object]] = {
            "decoder": [*formulas],
            "e must be below": [*map(symbolic, formulas.values())],
        }
        result.append(Table("Limit on the number of errors e, for f erasures", boundaries))
    if every_step:
        step_columns: Columns[RegionStep] = {
            "decoder": lambda step: step.label,
            "erasures": lambda step: step.erasures,
            "most errors": lambda step: step.max_errors,
            "e must be below": lambda step: symbolic(step.exact),
        }
        result.append(
            Table("Most errors for each number of erasures", tabulate(steps, step_columns))
        )
    return result


def _corner_table(group: Sequence[RegionStep]) -> Table:
    corners = Staircase(step.max_errors for step in group).corners
    stride = len(corners) // MAX_CORNERS_SHOWN + 1
    errors, erasures = zip(*dict.fromkeys([*corners[::stride], corners[-1]]), strict=True)
    return Table(
        f"Corners of the region of {group[0].label}",
        {"errors": list(errors), "with erasures": list(erasures)},
        [f"The table has 1 corner in {stride}; --format csv has every step."] * (stride > 1),
        ["A corner's errors and erasures are decodable together, and so are any fewer."],
    )


def _most_erasures(group: Sequence[RegionStep]) -> int | None:
    """Return the most erasures that a region allows, or None if that number is unknown.

    The number is unknown if an outer bound ends before its number of errors falls to 0.
    """
    ends_early = (
        group[-1].kind in _OUTER_BOUND_KINDS
        and group[-1].erasures + group[-1].max_errors + 1 >= group[-1].n
    )
    return None if ends_early else group[-1].erasures


def _pattern_tables(checks: Sequence[PatternCheck]) -> list[Table]:
    def number(value: float | None) -> str | None:
        return None if value is None else str(value) if isinstance(value, int) else f"{value:.8g}"

    cells: Columns[PatternCheck] = {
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
    definitions = [_DECODABLE]
    if any(check.cost is not None for check in checks):
        definitions.append(
            "The errors and erasures are decodable if their worst placement has T(S) > C. T(S) is "
            "the number of monomials of weighted degree below the score S, and the cost C is the "
            "number of constraints. At M=inf, S is in units of M, and C and T(S) are in units of "
            "M^2."
        )
    title = f"{table_title(checks)}: {checks[0].errors} errors and {checks[0].erasures} erasures"
    return [Table(title, tabulate(checks, cells), (), definitions)]
