"""The web page's comparison of a dropped curve with a decoder's bound."""

import dataclasses
import math
import shlex
import statistics
from collections.abc import Sequence

from .. import compare
from ..api.checks.measured_decoders import named_decoders
from ..catalogue.algorithm import Algorithm
from ..catalogue.decoder_selection import DecoderSelection
from ..catalogue.decoders import DECODERS
from ..commands.compare import tables as comparison_tables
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
    """Return a file's curves beside the picked bound, or else their named or nearest bounds."""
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
    candidates = [bounds[picked]] if picked else list(bounds.values())
    sections = {
        each: _against(form, upload, each[0], [each[1]], cache, report) for each in candidates
    }
    code, nearest = min(
        sections, key=lambda each: _remoteness(sections[each].records_of(Comparison))
    )
    section, decoders = sections[code, nearest], [each for c, each in candidates if c == code]
    curves = {row.curve or "" for row in section.records_of(Comparison)}
    named = {curve: named_decoders(curve, decoders) for curve in curves}
    chosen = {decoder for each in named.values() for decoder in each}

    def remoteness_of_unnamed(decoder: Algorithm) -> tuple[float, float]:
        rows = sections[code, decoder].records_of(Comparison)
        return _remoteness([row for row in rows if not named[row.curve or ""]])

    if not all(named.values()):
        chosen.add(min(decoders, key=remoteness_of_unnamed))
    if chosen:
        section = _against(form, upload, code, [d for d in decoders if d in chosen], cache, report)
    return dataclasses.replace(section, choices=list(bounds))


def _against(
    form: Form,
    upload: Upload,
    code: Code,
    decoders: Sequence[Algorithm],
    cache: SectionCache,
    report: Report,
) -> Section:
    columns = form.fields.get(f"columns.{upload.key}")
    names = list(dict.fromkeys(decoder.name for decoder in decoders))
    words = ["rsbounds", "compare", *form.code_words(code), "--decoder", ",".join(names)]
    settings = {
        key: list(dict.fromkeys(each.settings[key] for each in decoders if key in each.settings))
        for key in form.decoder_fields(names)
    }
    for key, values in settings.items():
        words += [flag_of(key), ",".join(map(str, values))]
    words += [*form.channel_words(), "--measured", upload.name]
    words += [*(["--columns", columns] if columns else []), *["--ber"] * form.of_ber]

    def make() -> Section:
        rows = compare(
            code,
            DecoderSelection([DECODERS[name] for name in names], settings),
            **form.channel(),
            measured=upload.path,
            columns=columns,
            ber=form.of_ber,
            progress=report,
        )
        shown, notes = without_rows_near_one(rows)
        tables = comparison_tables(shown, form.of_ber)
        return Section(records=rows, command=shlex.join(words), tables=tables, messages=notes)

    return cache.get((upload.key, *words), make)


def _remoteness(records: Sequence[Comparison]) -> tuple[float, float]:
    """Return a curve's median distance from a bound in dB, and for want of dB, in decades."""
    rows, _ = without_rows_near_one(records)
    decibels = [abs(row.distance_db) for row in rows if row.distance_db is not None]
    decades = [
        abs(math.log10(rate) - log10_bound)
        for row in rows
        for rate, log10_bound in [(row.fer, row.log10_bound), (row.ber, row.log10_bound_ber)]
        if rate and log10_bound is not None
    ]
    return statistics.median(decibels or [math.inf]), statistics.median(decades or [math.inf])
