"""The columns that identify a row of results: the code, the decoder and the operating point."""

import dataclasses
import math
import sys
from typing import Any

from ...catalogue.algorithm import Algorithm
from ...catalogue.link import Point
from ...model.code import GENERATOR_PARAMETERS, Code, describe_generator
from ...model.setting import BEST
from ...results.record import PointRecord, Record


def decoder_record(code: Code, decoder: Algorithm) -> Record:
    """Return the columns that name the code and the decoder in a row of results."""
    columns = {field.name for field in dataclasses.fields(Record)}
    settings: dict[str, Any] = {k: v for k, v in decoder.settings.items() if k in columns}
    settings["multiplicity"] = decoder.multiplicity
    return Record(
        n=code.n, k=code.k, m=code.m, decoder=decoder.name, label=decoder.label, **settings
    )


def point_record(
    point: Point, decoder: Algorithm, tuned: Algorithm, with_raw_ber: bool
) -> PointRecord:
    """Return the columns that name the code, decoder, channel and noise level in a row of results.

    `tuned` is the decoder with a value for any setting given as best. `with_raw_ber` adds the bit
    error rate before decoding, if a formula gives that rate.
    """
    link, model = point.link, point.link.model
    values: dict[str, float | None] = {link.main_axis.name: point.main_value}
    if with_raw_ber and (log := point.channel.log_raw_ber) is not None:
        values |= {"raw_ber": float_or_none(log), "log10_raw_ber": log / math.log(10)}
    offset = model.snr_over_ebn0(link.code)
    if offset is not None and "modulation" in model.changed_settings:
        values["snr"] = point.main_value + offset
    values[link.axis.name] = point.value
    # Settings get columns only once some setting is given, but the BEC always states its group.
    settings = model.settings if model.changed_settings or "group" in model.settings else {}
    fields = dict(vars(dataclasses.replace(decoder_record(link.code, tuned), label=decoder.label)))
    fields.update(values | settings)
    fields["best_setting"] = next((k for k, v in decoder.settings.items() if v == BEST), None)
    if generator := describe_generator(link.code):
        fields |= {name: getattr(link.code, name) for name in GENERATOR_PARAMETERS}
    return PointRecord(
        **fields,
        channel=model.name,
        sweep_axis=None if link.axis == link.main_axis else link.axis.name,
        optimised_setting=link.optimised_setting,
        generator=generator or None,
    )


def float_or_none(log: float) -> float | None:
    """Return the probability with this natural logarithm, or None if a float cannot hold it.

    >>> float_or_none(0.0), float_or_none(-1000.0), float_or_none(-math.inf)
    (1.0, None, 0.0)
    """
    value = math.exp(log)
    return value if value >= sys.float_info.min or log == -math.inf else None


def rate_cells(log: float | None) -> tuple[float | None, float | None]:
    """Return the cells for a probability and its base-10 logarithm. A 0 has no logarithm."""
    if log is None:
        return None, None
    return float_or_none(log), log / math.log(10) if log > -math.inf else None


def joined_notes(*notes: str) -> str:
    """Join several remarks on a result into the text of its `note` column."""
    return "; ".join(filter(None, notes))
