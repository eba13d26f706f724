"""The web page's comparison of a dropped curve with a decoder's bound."""

import dataclasses
import math
import shlex
import statistics

from ..analysis.compared_rates import compare_rates
from ..analysis.request import Sampling
from ..api.arguments import build_request
from ..catalogue.algorithm import Algorithm
from ..catalogue.decoder_selection import DecoderSelection
from ..commands import compare
from ..commands.messages import flag_of
from ..model.code import Code
from ..model.progress import Report
from ..results.rates import Comparison
from .calculated import with_bounds
from .form import Form
from .messages import Message
from .section import Section, SectionCache, noting, without_rows_near_one
from .uploads import Upload


def comparison(form: Form, upload: Upload, cache: SectionCache, report: Report) -> Section:
    """Return a dropped curve beside the bound that the user picks, or else the nearest bound."""
    names, field = with_bounds(form), f"against.{upload.key}"
    if form.on_capture or not names:
        return noting("Choose a named channel and a decoder with a bound, to compare this curve.")
    bounds = {
        f"{code} " * (len(form.codes) > 1) + decoder.label: (code, decoder)
        for code in form.codes
        for decoder in form.decoders(names).algorithms()
    }
    picked = form.fields.get(field)
    if picked and picked not in bounds:
        text = f"error: {picked} is not among the ticked decoders: tick it, or pick another"
        return Section(messages=[Message("error", text, field)], choices=list(bounds))
    candidates = [bounds[picked]] if picked else bounds.values()
    compared = (_against(form, upload, *each, cache, report) for each in candidates)
    return dataclasses.replace(min(compared, key=_remoteness), choices=list(bounds))


def _against(
    form: Form, upload: Upload, code: Code, decoder: Algorithm, cache: SectionCache, report: Report
) -> Section:
    columns = form.fields.get(f"columns.{upload.key}")
    words = ["rsbounds", "compare", *form.code_words(code), "--decoder", decoder.name]
    for key in form.decoder_fields([decoder.name]):
        words += [flag_of(key), str(getattr(decoder, key))]
    words += [*form.channel_words(), "--measured", upload.name]
    words += [*(["--columns", columns] if columns else []), *["--ber"] * form.of_ber]

    def make() -> Section:
        request = build_request(
            [code],
            DecoderSelection([decoder], {}),
            form.channel(),
            measured=upload.path,
            columns=columns,
            ber=form.of_ber,
            sampling=Sampling(),
        )
        rows = compare_rates(request, report)
        shown, notes = without_rows_near_one(rows)
        tables = compare.tables(shown, form.of_ber)
        return Section(records=rows, command=shlex.join(words), tables=tables, messages=notes)

    return cache.get((upload.key, *words), make)


def _remoteness(section: Section) -> tuple[float, float]:
    """Return a curve's median distance from a bound in dB, and for want of dB, in decades."""
    rows, _ = without_rows_near_one(section.records_of(Comparison))
    decibels = [abs(row.distance_db) for row in rows if row.distance_db is not None]
    decades = [
        abs(math.log10(rate) - log10_bound)
        for row in rows
        for rate, log10_bound in [(row.fer, row.log10_bound), (row.ber, row.log10_bound_ber)]
        if rate and log10_bound is not None
    ]
    return statistics.median(decibels or [math.inf]), statistics.median(decades or [math.inf])
