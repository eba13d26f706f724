"""Resuming, extending and merging, also after a kill or a full disk."""

import json
import resource
import shutil
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest

from rsbounds import Code, InputError, bound, merge_stores, simulate

CODE = Code(31, 25)
LONG_RUN = "simulate 31 25 --decoder bm --ebn0 6 --sampler plain --max-errors 0 --format json"


def run(store=None, frames=20_000, **options):
    options = {"ebn0": 6, "sampler": "plain"} | options
    return simulate(CODE, "bm", max_errors=0, max_frames=frames, store=store, **options)


def started(store, *more, **options):
    """An endless run in a process of its own, once it has stored some batches."""
    command = [sys.executable, "-m", "rsbounds", *LONG_RUN.split(), "--store", store, *more]
    process = subprocess.Popen(
        [*command, "--max-frames", "0"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )
    while process.poll() is None and not (store.exists() and store.read_text().count("\n") > 8):
        time.sleep(0.02)
    return process


def stored_frames(store):
    return sum(int(line.split(",")[17]) for line in store.read_text().split("\n")[1:-1])


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store.csv"


@pytest.mark.parametrize("point", [{}, {"ebn0": 9, "sampler": "auto"}], ids=str)
def test_running_again_adds_nothing_and_a_higher_limit_extends(store, point):
    assert run(store, 5000, **point) == run(None, 5000, **point)
    before = store.read_bytes()
    run(store, 5000, **point)
    assert store.read_bytes() == before
    assert run(store, **point) == run(**point)
    assert store.read_bytes().startswith(before)


def test_a_killed_run_resumes_to_the_counts_of_an_unbroken_one(store):
    with started(store) as process:
        process.kill()
    frames = 2 * stored_frames(store)
    with warnings.catch_warnings(action="ignore"):  # the kill may have torn a line
        assert frames > 0 and run(store, frames) == run(None, frames)


def test_ctrl_c_prints_what_there_is_and_exits_130(store):
    process = started(store, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    process.send_signal(signal.SIGINT)
    (row,) = json.loads(process.communicate()[0])
    assert process.returncode == 130 and row["errors"] == run(None, row["frames"])[0].errors


def test_a_full_disk_is_one_line_and_loses_nothing(store):
    run(None, 10)  # compile now, when files may still be large
    limit = 3000
    process = started(
        store, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit,) * 2)
    )
    assert b"already stored are safe" in process.communicate()[1] and process.returncode == 2
    with pytest.warns(match="incomplete"):
        assert run(store, 50_000) == run(None, 50_000)


def test_a_store_cut_anywhere_resumes(store):
    expected = run(store, 3000)
    whole = store.read_bytes()
    for size in range(0, len(whole), 17):
        store.write_bytes(whole[:size])
        with warnings.catch_warnings(action="ignore"):
            assert run(store, 3000) == run(store, 3000) == expected


def test_a_changed_count_is_not_believed(store):
    expected = run(store, 3000)
    store.write_text(store.read_text().replace(",845,", ",846,", 1))
    with pytest.warns(match="damaged"):
        assert run(store, 3000) == expected


def test_merging_counts_no_batch_twice(tmp_path):
    first, second, merged, joined = (tmp_path / name for name in "abcd")
    expected = run(first, 845 * 4) + run(second, 845 * 6, ebn0=[5, 6])
    assert merge_stores(merged, [first, second]) == 12
    assert merge_stores(merged, [second, first]) == 0
    joined.write_text(first.read_text() + second.read_text())
    for store in (merged, joined):
        before = store.read_text()
        assert run(store, 845 * 4) + run(store, 845 * 6, ebn0=[5, 6]) == expected
        assert store.read_text() == before


@pytest.mark.parametrize("content", [b"ebn0,fer\n6,0.1\n", b"\x89PNG\r\n", b"\n", b"x" * 5000])
def test_another_file_is_left_untouched(store, content):
    store.write_bytes(content)
    with pytest.raises(InputError, match="not a store"):
        run(store)
    assert store.read_bytes() == content


def test_format_1_opens_whole(store):
    shutil.copy(Path(__file__).with_name("store_format_1.csv"), store)
    before = store.read_text()
    rows = run(store, 2000, ebn0=[6, 9], sampler="auto")
    assert [(row.sampler, row.frames) for row in rows] == [("plain", 2000), ("importance", 2000)]
    assert store.read_text() == before  # every pilot and batch was found
    assert [row.errors for row in rows] == [14 + 6 + 4, 454 + 448 + 170]


def test_format_1_resumes_and_its_weighted_estimates_are_not_trusted(store):
    shutil.copy(Path(__file__).with_name("store_format_1.csv"), store)
    plain, weighted = run(store, 20_000, ebn0=[6, 9], sampler="auto")
    (fresh,) = run(None, 20_000)
    assert (plain.errors, plain.failures, plain.trusted) == (fresh.errors, fresh.failures, True)
    assert plain.ber is None is weighted.ber and "no BER" in plain.note and fresh.ber > 0
    assert weighted.ess > 50 and not weighted.trusted and "store format 1" in weighted.note
    assert weighted.fer == pytest.approx(bound(CODE, "bm", ebn0=9)[0].fer, rel=0.3, abs=0)


def test_merged_with_format_2_the_new_sampler_takes_over(store):
    expected = run(store, 2000, ebn0=9, sampler="auto")
    assert merge_stores(store, Path(__file__).with_name("store_format_1.csv")) == 8
    assert run(store, 2000, ebn0=9, sampler="auto") == expected


@pytest.mark.parametrize("version", [2, 3])
def test_an_older_pilot_draws_the_batches_that_it_drew_then(store, version):
    header, pilot, *batches = (
        Path(__file__).with_name(f"store_format_{version}.csv").read_text().splitlines()
    )
    link = {"ebn0": 8, "sampler": "importance", "max_frames": 64 * len(batches), "store": store}
    store.write_text("\n".join([header, pilot, *batches, ""]))
    (stored,) = simulate("RS(255,239)", "bm", **link)
    assert store.read_text().count("\n") == 2 + len(batches)
    store.write_text(f"{header}\n{pilot}\n")
    (again,) = simulate("RS(255,239)", "bm", **link)
    assert (again.errors, again.bit_errors) == (stored.errors, stored.bit_errors)
    assert again.fer == pytest.approx(stored.fer, rel=1e-9, abs=0)


def test_a_long_frame_resumes_with_its_acceptance(store):
    link = {"ebn0": 8, "sampler": "importance", "max_errors": 0}
    simulate("RS(255,239)", "bm", max_frames=64, store=store, **link)
    resumed = simulate("RS(255,239)", "bm", max_frames=256, store=store, **link)
    assert resumed == simulate("RS(255,239)", "bm", max_frames=256, **link)
    assert "acceptance=0.1 " in store.read_text()


def test_format_2_opens_whole_and_resumes_with_its_own_pilot(store):
    shutil.copy(Path(__file__).with_name("store_format_2.csv"), store)
    before, link = store.read_text(), {"ebn0": 8, "sampler": "importance", "store": store}
    (stored,) = simulate("RS(255,239)", "bm", max_frames=128, **link)
    assert store.read_text() == before and stored.frames == 128
    (resumed,) = simulate("RS(255,239)", "bm", **link)
    assert store.read_text().count(",-2,") == 1 and "mixture-" not in store.read_text()
    assert (
        resumed.trusted and resumed.low < bound("RS(255,239)", "bm", ebn0=8)[0].fer < resumed.high
    )
