"""The page's results. Each is what one command gives, and can fail by itself."""

import base64
import dataclasses
import tempfile
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import InputError
from ..analysis.calculated_rates import calculate_rates
from ..analysis.compared_rates import compare_rates
from ..analysis.regions import region_steps
from ..analysis.request import Sampling
from ..api.arguments import build_request
from ..catalogue.algorithm import HasRegion
from ..catalogue.decoders import has_bound_on
from ..commands.messages import one_line
from ..commands.parsing import sweep_option
from ..model.progress import Report
from .form import Form


@dataclass
class Section:
    """Records with the command that gives them, or the line that the command would end with."""

    records: Sequence[Any] = ()
    command: str = ""
    error: str = ""
    warnings: list[str] = field(default_factory=list)


def attempt(make: Callable[[], Section]) -> Section:
    """With its warnings; and a refusal in place of its records."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            section = make()
        except InputError as error:
            return Section(error=one_line("error", error))
    section.warnings += dict.fromkeys(one_line("warning", each.message) for each in caught)
    return section


def _left_out(form: Form, names: list[str], why: str) -> list[str]:
    others = [name for name in form.names if name not in names]
    return [f"Not shown, for want of {why}: {', '.join(others)}."] if others else []


def _with_bounds(form: Form) -> list[str]:
    return form.having(has_bound_on(form.model.channel_type))


def regions(form: Form) -> Section:
    """What is certainly decodable."""
    names = form.having(lambda each: issubclass(each, HasRegion))
    records = region_steps(form.code, form.decoders(names).algorithms(), theorem=None, exact=False)
    return Section(records, form.command("region", names), "", _left_out(form, names, "a region"))


def curves(form: Form, report: Report) -> Section:
    """The calculated rates."""
    names = _with_bounds(form)
    records = calculate_rates(form.request(names, form.points()), report)
    points = sweep_option(form.axis, list(dict.fromkeys(row.x for row in records)))
    command = form.command("bound", names, [*points.split(), *["--ber"] * form.of_ber])
    return Section(records, command, "", _left_out(form, names, "a bound on this channel"))


def gains(form: Form, report: Report) -> Section:
    """The points that meet the target."""
    names = _with_bounds(form)
    request = form.target_request(names)
    if request is None:
        return Section()
    command = form.command("bound", names, [form.target_flag, form.fields["target"]])
    return Section(calculate_rates(request, report), command)


def measured(form: Form, upload: dict[str, str], report: Report) -> Section:
    """The user's own curves, against the last decoder that has a bound."""
    names, name = _with_bounds(form)[-1:], upload["name"]
    columns = upload.get("columns") or None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "curve")  # the name is the user's text, and no path
        path.write_bytes(base64.b64decode(upload["content"]))

        def compared() -> Section:
            request = build_request(
                form.code,
                form.decoders(names),
                form.channel(),
                measured=path,
                columns=columns,
                ber=form.of_ber,
                sampling=Sampling(),
            )
            return Section(compare_rates(request, report))

        section = attempt(compared)
    words = ["--measured", name, *(["--columns", columns] if columns else [])]
    return dataclasses.replace(
        section,
        command=form.command("compare", names, [*words, *["--ber"] * form.of_ber]),
        error=section.error.replace(str(path), name),
        warnings=[text.replace(str(path), name) for text in section.warnings],
    )
