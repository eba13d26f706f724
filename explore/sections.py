"""The results on the web page, in sections that each match one command and can fail alone."""

import base64
import dataclasses
import tempfile
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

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
from ..results.rates import Bound, Estimate
from ..results.regions import RegionStep
from .form import Form

PageRecord = RegionStep | Bound | Estimate
Row = TypeVar("Row", bound=PageRecord)


@dataclass
class Section:
    """One part of the web page: results and the command that gives them, or an error message."""

    records: Sequence[PageRecord] = ()
    command: str = ""
    error: str = ""
    warnings: list[str] = field(default_factory=list)

    def records_of(self, record_type: type[Row]) -> list[Row]:
        """Return the results of the given type in this section of the web page."""
        return [record for record in self.records if isinstance(record, record_type)]


def capture_messages(make: Callable[[], Section]) -> Section:
    """Return the part of the web page that `make` builds, with its warnings and any error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            section = make()
        except InputError as error:
            section = Section(error=one_line("error", error))
    section.warnings += dict.fromkeys(one_line("warning", each.message) for each in caught)
    return section


def _omission_notes(form: Form, names: list[str], missing: str) -> list[str]:
    others = [name for name in form.names if name not in names]
    return (
        [f"Decoders that have no {missing} are not shown: {', '.join(others)}."] if others else []
    )


def _with_bounds(form: Form) -> list[str]:
    return form.having(has_bound_on(form.model.channel_type))


def regions(form: Form) -> Section:
    """Return the web page's section on the errors and erasures that are certainly decodable."""
    names = form.having(lambda each: issubclass(each, HasRegion))
    records = region_steps(form.code, form.decoders(names).algorithms(), theorem=None, exact=False)
    return Section(
        records, form.command("region", names), "", _omission_notes(form, names, "decoding region")
    )


def curves(form: Form, report: Report) -> Section:
    """Return the web page's section with the decoders' calculated error rates."""
    names = _with_bounds(form)
    records = calculate_rates(form.request(names, form.points()), report)
    points = sweep_option(form.axis, list(dict.fromkeys(row.x for row in records)))
    command = form.command("bound", names, [*points.split(), *["--ber"] * form.of_ber])
    return Section(records, command, "", _omission_notes(form, names, "bound on this channel"))


def gains(form: Form, report: Report) -> Section:
    """Return the web page's section with each decoder's required SNR and gain at a target rate."""
    names = _with_bounds(form)
    request = form.target_request(names)
    if request is None:
        return Section()
    command = form.command("bound", names, [form.target_flag, form.fields["target"]])
    return Section(calculate_rates(request, report), command)


def measured(form: Form, upload: dict[str, str], report: Report) -> Section:
    """Return the web page's comparison of uploaded error rates with the last decoder's bound."""
    names, name = _with_bounds(form)[-1:], upload["name"]
    columns = upload.get("columns") or None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "curve")  # the uploaded name is not safe to use as a path
        path.write_bytes(base64.b64decode(upload["content"]))

        def compared() -> Section:
            request = build_request(
                [form.code],
                form.decoders(names),
                form.channel(),
                measured=path,
                columns=columns,
                ber=form.of_ber,
                sampling=Sampling(),
            )
            return Section(compare_rates(request, report))

        section = capture_messages(compared)
    words = ["--measured", name, *(["--columns", columns] if columns else [])]
    return dataclasses.replace(
        section,
        command=form.command("compare", names, [*words, *["--ber"] * form.of_ber]),
        error=section.error.replace(str(path), name),
        warnings=[text.replace(str(path), name) for text in section.warnings],
    )
