"""A DataFrame has the CSV's columns, and is plotted as its records are."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from rsbounds import (
    Code,
    Decoder,
    InputError,
    bound,
    compare,
    plot,
    radius,
    region,
    simulate,
    to_dataframe,
)
from rsbounds.catalogue.record_lookup import decoder_of, link_of
from rsbounds.results.dataframes import records_of

CODE = Code(15, 11)
CASES = {
    "bound 15 11 --decoder bm,bgmd --ebn0 4,5": lambda: bound(CODE, ["bm", "bgmd"], ebn0=[4, 5]),
    "bound 15 11 --decoder bm --ebn0 29,30": lambda: bound(CODE, "bm", ebn0=[29, 30]),
    "bound 15 11 --llr-bits 3,inf --raw-ber 1e-2,1e-3": lambda: bound(
        CODE, llr_bits=[3, np.inf], raw_ber=[1e-2, 1e-3]
    ),
    "simulate 15 11 --first-root 0 --ebn0 2,3": lambda: simulate(
        Code(15, 11, first_root=0), ebn0=[2, 3]
    ),
    "compare 15 11 --decoder chase,cga --test-bits 2 --ebn0 2,3": lambda: compare(
        CODE, [Decoder("chase", test_bits=2), "cga"], ebn0=[2, 3]
    ),
    "region 15 11 --decoder bm,bgmd": lambda: region(CODE, ["bm", "bgmd"]),
    "radius 15 11 --channel bec --group 2": lambda: radius(CODE, channel="bec", group=2),
}


def assert_same_picture(first, second):
    axes = plot(first), plot(second)
    texts = [
        [ax.get_title(), ax.get_xlabel(), ax.get_ylabel(), *ax.get_legend_handles_labels()[1]]
        for ax in axes
    ]
    assert texts[0] == texts[1]
    for one, other in zip(axes[0].lines, axes[1].lines, strict=True):
        np.testing.assert_allclose(one.get_xydata(), other.get_xydata(), rtol=1e-9)


@pytest.mark.parametrize("command", CASES)
def test_a_dataframe_is_the_csv_and_plots_like_its_records(run, command):
    records = CASES[command]()
    frame, saved = (
        to_dataframe(records),
        pd.read_csv(io.StringIO(run(f"{command} --format csv").out)),
    )
    assert list(frame.columns) == list(saved.columns) and len(frame) == len(saved)
    for each in (frame, saved, pd.DataFrame(records)):
        assert_same_picture(records, each)


def test_bounds_and_estimates_share_a_dataframe_and_rows_may_be_selected():
    bounds, estimates = bound(CODE, ["bm", "gmd"], ebn0=[2, 3]), simulate(CODE, "bm", ebn0=[2, 3])
    frame = to_dataframe(bounds + estimates)
    assert_same_picture(bounds[:2] + estimates, frame[frame.decoder == "bm"])
    with pytest.raises(InputError, match="lacks the column label"):
        plot(frame.drop(columns="label"))
    with pytest.raises(InputError, match="not a record"):
        to_dataframe([1.5])


def test_pandas_is_optional():
    script = """
import sys; sys.modules["pandas"] = None
from rsbounds import Code, InputError, plot, region, to_dataframe
plot(rows := region(Code(7, 3)))
try: to_dataframe(rows)
except InputError as error: print(error)
"""
    assert "needs pandas" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_a_row_has_the_fields_that_rebuild_its_code_and_decoder():
    code = Code(15, 11, first_root=0)
    decoders = [
        "lcc:test-symbols=2",
        "chase:test-bits=3",
        "bma:control-band=2",
        "kv:M=4:llr-scale=best",
    ]
    for text in decoders:
        (row,) = records_of(to_dataframe(bound(code, text, ebn0=5)))
        assert decoder_of(row) == Decoder(text).algorithm and link_of(row).code == code
    older = to_dataframe(bound(code, decoders[0], ebn0=5, method="tight"))
    assert older.list_misses_only.all() and older.test_symbols.tolist() == [2]
    (row,) = records_of(older.drop(columns=["test_symbols", "first_root"]))
    assert decoder_of(row) is None and link_of(row) is None
