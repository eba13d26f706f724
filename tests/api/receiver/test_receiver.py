"""What must always hold of the receiver: every block comes out, and every ok frame was sent."""

import warnings
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsbounds import Code, InputError, decode, encode

CCSDS = Code.named("ccsds")
STRICT = pytest.mark.filterwarnings("error")
CODES = [
    CCSDS,
    Code.named("ccsds", 255, 239),
    Code(255, 239),
    Code.named("g709"),
    Code.named("dvb"),
    Code.named("ccsds", 64),
    Code(63, 45),
    Code(31, 13),
]
MARKERS = st.one_of(
    st.just("1ACFFC1D"),
    st.builds(
        lambda preamble, repeats, seed: (
            preamble * repeats + np.random.default_rng(seed).bytes(4).hex()
        ),
        st.sampled_from(["AA", "55", "00", "FF", "7E", "33"]),
        st.sampled_from([0, 0, 2, 4, 8, 16]),
        st.integers(0, 2**32),
    ),
    st.sampled_from(["AAAA2DD4", "55555555930B51DE", "034776C7272895B0"]),
)
FILLS = st.lists(
    st.sampled_from(["noise", "constant", "alternating", "preamble", "near miss", "symbols"]),
    max_size=2,
)


def bits_of(symbols, m):
    return (np.asarray(symbols)[..., None].astype(int) >> np.arange(m)[::-1] & 1).ravel()


def marker_bits(marker):
    return bits_of([int(digit, 16) for digit in marker], 4)


def flipped(bits, count, rng):
    return bits ^ np.isin(np.arange(len(bits)), rng.choice(len(bits), count, replace=False))


def fill(kind, marker, code, rng):
    """The bits of a lead-in or a pause, which may be shorter or longer than a block."""
    length = int(rng.integers(1, rng.choice([40, 300, 3 * code.bits])))
    return {
        "noise": rng.integers(0, 2, length),
        "constant": np.full(length, rng.integers(2)),
        "alternating": np.arange(length) % 2,
        "preamble": np.resize(marker[:8], 8 * (length // 8 + 1)),
        "near miss": flipped(marker, rng.integers(1, 7), rng),
        "symbols": rng.integers(0, 2, code.m * rng.integers(1, 10)),
    }[kind]


class Link(NamedTuple):
    code: Code
    marker: str
    interleave: int
    codewords: int
    randomiser: str | None
    data: str = "random"

    def messages(self, rng):
        """Messages as real links send them, each in a column."""
        code, shape = self.code, (self.codewords, self.code.k, self.interleave)
        values = rng.integers(1, 2**code.m, shape)
        if self.data == "counting":
            return (values[:, :1] + np.arange(code.k)[:, None]) % 2**code.m
        if self.data == "padded":
            values[:, 3:] = 0
        if self.data == "constant" and self.randomiser:
            values[:] = values[:, :1]
        if self.data == "marker" and code.m == 8:
            copy = list(bytes.fromhex(self.marker))
            values.reshape(-1)[5 : 5 + len(copy)] = copy
        return values

    def send(self, rng, wrong_marker_bits):
        """Messages, and the bits of their marker and blocks, with up to t errors in a codeword."""
        code, depth, t = self.code, self.interleave, self.code.redundancy // 2
        messages = self.messages(rng)
        blocks = encode(
            code, messages.reshape(self.codewords, -1), interleave=depth, randomiser=self.randomiser
        ).reshape(-1, code.n, depth)
        for word in (block[:, i] for block in blocks for i in range(depth)):
            wrong = rng.choice(code.n, rng.choice([0, t, rng.integers(t + 1)]), replace=False)
            word[wrong] ^= rng.integers(1, 2**code.m, len(wrong), np.uint16)
        marker = flipped(marker_bits(self.marker), wrong_marker_bits, rng)
        sent = messages.swapaxes(1, 2).reshape(-1, code.k).tolist()
        return sent, np.append(marker, bits_of(blocks, code.m))

    def receive(self, bits, form, rng):
        """Hard bits or symbols, or LLRs whose sizes say nothing about the errors."""
        m = self.code.m
        values = {
            "bits": bits,
            "symbols": np.pad(bits, (0, -len(bits) % m)).reshape(-1, m) @ (1 << np.arange(m)[::-1]),
            "llrs": (1.0 - 2 * bits) * rng.uniform(0.1, 4, len(bits)),
        }[form]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return decode(
                self.code,
                iter(np.array_split(values, rng.integers(1, 5))),
                input=form,
                sync=self.marker,
                interleave=self.interleave,
                codewords=self.codewords,
                randomiser=self.randomiser,
            )


LINKS = st.builds(
    Link,
    st.sampled_from(CODES),
    MARKERS,
    st.sampled_from([1, 1, 1, 2, 4]),
    st.sampled_from([1, 1, 1, 3]),
    st.sampled_from([None, "ccsds", "ccsds-long"]),
    st.sampled_from(["random", "counting", "padded", "constant", "marker"]),
)
# A run is a lead-in or a pause, and then blocks with none between. One of its markers is readable.
RUNS = st.lists(st.tuples(FILLS, st.lists(st.booleans(), max_size=3)), min_size=1, max_size=3)
STREAMS = {
    "link": LINKS,
    "runs": RUNS,
    "tail": FILLS,
    "form": st.sampled_from(["bits", "symbols", "llrs"]),
    "seed": st.integers(0, 2**32),
}


def check_stream(link, runs, tail, form, seed):
    rng, marker, sent, parts = np.random.default_rng(seed), marker_bits(link.marker), [], []
    for index, (pause, unreadable) in enumerate(runs):
        if pause or not index:  # the polarity may change in a pause
            inverted = rng.integers(2)
        parts += [fill(kind, marker, link.code, rng) for kind in pause]
        for is_unreadable in rng.permutation([False, *unreadable]):
            length = len(marker)
            wrong = rng.integers(length // 5, length // 2) if is_unreadable else rng.integers(7)
            messages, bits = link.send(rng, wrong)
            sent += messages
            parts.append(bits ^ inverted)
    parts += [fill(kind, marker, link.code, rng) for kind in tail]
    result = link.receive(np.concatenate(parts), form, rng)
    frames = list(zip(result.messages.tolist(), result.status, strict=True))
    assert all(message in sent for message, status in frames if status == "ok")
    assert [message for message, _ in frames if message in sent] == sent
    return [status for message, status in frames if message in sent]


@pytest.mark.parametrize("examples", [150, pytest.param(5000, marks=pytest.mark.slow)])
def test_every_block_comes_out_and_every_ok_frame_was_sent(examples):
    statuses = []

    @settings(max_examples=examples)
    @given(**STREAMS)
    def check(link, runs, tail, form, seed):
        statuses.extend(check_stream(link, runs, tail, form, seed))

    check()
    # A block with t errors and a damaged marker may be doubtful, where noise could do as well.
    print(f"{statuses.count('ok')} of {len(statuses)} sent frames are ok")  # noqa: T201
    assert statuses.count("ok") > 0.995 * len(statuses)


@pytest.mark.parametrize(
    ("runs", "seed"),
    [
        ([(["noise"], [True])], 0),
        ([(["noise", "noise"], []), (["noise"], [True]), ([], [])], 17468986),
    ],
)
def test_a_copy_of_the_marker_in_the_data_does_not_replace_a_damaged_marker(runs, seed):
    link = Link(Code.named("ccsds", 255, 239), "AA" * 16 + "5F82C2D9", 4, 1, None, "marker")
    assert set(check_stream(link, runs, [], "bits", seed)) == {"ok"}


def test_padding_that_resembles_the_markers_preamble_does_not_lock_a_near_miss():
    link = Link(Code(255, 239), "FF" * 8 + "66D91E07", 1, 3, None, "padded")
    assert check_stream(link, [(["near miss", "near miss"], [])], [], "bits", 4) == ["ok"] * 3


def stream_of(code, count, seed=0, **framing):
    """Messages, and the bits of their blocks, one marker a row."""
    sent = np.random.default_rng(seed).integers(0, 2**code.m, (count, code.k))
    rows = encode(code, sent, **{"sync": "ccsds"} | framing)
    return sent.tolist(), bits_of(rows, code.m).reshape(len(rows), -1)


def ok_messages(code, bits, **framing):
    result = decode(
        code, np.ravel(bits), input="bits", **{"sync": "ccsds", "randomiser": "none"} | framing
    )
    return result.messages[result.status == "ok"].tolist()


@STRICT
@pytest.mark.parametrize("lead_in", ["1234", "AA" * 600])
def test_a_marker_that_starts_with_a_preamble_is_found_at_its_own_place(lead_in):
    marker = "AA" * 8 + "1ACFFC1D"
    sent, bits = stream_of(Code(255, 223), 3, sync=marker)
    stream = np.append(marker_bits(lead_in), bits)
    result = decode(Code(255, 223), stream, input="bits", sync=marker)
    assert result.messages.tolist() == sent and set(result.status) == {"ok"}


@pytest.mark.parametrize("randomiser", [None, "ccsds"])
@pytest.mark.parametrize("pattern", ["55", "00", "FF", "DB6DB6"])
def test_a_preamble_does_not_confirm_noise_that_resembles_the_marker(pattern, randomiser):
    rng = np.random.default_rng(0)
    parts = [rng.integers(0, 2, 99), flipped(marker_bits("1ACFFC1D"), 5, rng)]
    with pytest.raises(InputError, match="no sync marker"):
        stream = np.concatenate([*parts, marker_bits(pattern * 600)])
        ok_messages(CCSDS, stream, randomiser=randomiser)


@STRICT
def test_blocks_of_zeros_are_ok_after_their_markers():
    bits = bits_of(encode(CCSDS, np.zeros((4, 223), int), sync="ccsds"), 8).reshape(4, -1)
    bits[1:, [3, 20]] ^= 1
    assert ok_messages(CCSDS, np.append([1] * 50, bits)) == [[0] * 223] * 4


@STRICT
@pytest.mark.parametrize("noise_bits", [0, 700, 1_300_000])
@pytest.mark.parametrize("damaged", [[0], [0, 1, 2], [3, 4], [6, 7], [0, 1, 2, 3, 5, 6, 7]])
def test_the_flywheel_keeps_the_blocks_of_a_steady_stream(noise_bits, damaged):
    sent, bits = stream_of(CCSDS, 8)
    bits[damaged, :24:2] ^= 1
    noise = np.resize([1, 1, 0, 1, 0, 0, 0], noise_bits)
    assert ok_messages(CCSDS, np.append(noise, 1 - bits)) == sent


def test_the_flywheel_runs_on_without_end_but_back_only_so_far():
    sent, bits = stream_of(Code(4095, 4071), 50, sync="1ACFFC1DA")
    bits[1:, :24:2] ^= 1
    assert ok_messages(Code(4095, 4071), bits, sync="1ACFFC1DA") == sent
    with pytest.warns(UserWarning, match="may have been missed, since too many markers"):
        found = ok_messages(Code(4095, 4071), bits[::-1], sync="1ACFFC1DA")
    assert len(found) > 10 and found == sent[len(found) - 1 :: -1]


def test_a_weak_code_keeps_the_rhythm_only_between_two_markers():
    sent, bits = stream_of(Code(255, 251), 6)
    bits[[0, 2, 3, 5], :24:2] ^= 1
    assert ok_messages(Code(255, 251), bits) == sent[1:5]


def test_a_block_whose_polarity_is_unknown_is_doubtful():
    _, bits = stream_of(CCSDS, 3)
    bits[1, :32:2] ^= 1
    bits[2] ^= 1
    result = decode(CCSDS, bits.ravel(), input="bits", sync="ccsds")
    assert result.status.tolist() == ["ok", "doubtful", "ok"]


def test_a_header_that_is_not_declared_leaves_no_shifted_frame_ok_before_a_marker():
    _, bits = stream_of(CCSDS, 4, sync="1ACFFC1D1234")
    with pytest.warns(UserWarning, match="16 bit.s. late.*if a header follows"):
        result = decode(CCSDS, bits.ravel(), input="bits", sync="ccsds")
    assert result.status[:3].tolist() == ["doubtful"] * 3


@pytest.mark.parametrize("slip", [0, 3])
def test_a_lost_block_gives_status_1_and_a_cut_block_does_not(run, slip):
    sent, bits = stream_of(CCSDS, 5)
    command = "decode ccsds in.npy --input bits --sync ccsds --randomiser none --format json"
    np.save("in.npy", bits.ravel()[500:-500])
    outcome = run(command)
    assert outcome.status == 0 and len(outcome.rows) == 3 and "500 bits before" in outcome.err
    bits[2, :600] = 0
    np.save("in.npy", stream := np.delete(bits, range(4200, 4200 + slip)))
    outcome = run(command)
    assert [row["message"] for row in outcome.rows] == sent[:2] + sent[3:]
    assert outcome.status == 1 and "At least 1 block(s) are lost" in outcome.err
    with pytest.warns(UserWarning, match="are lost"):
        assert decode(CCSDS, stream, input="bits", sync="ccsds").lost_blocks == 1


def test_llrs_of_zero_make_no_shift_fit_better_than_the_right_place():
    sent, bits = stream_of(CCSDS, 60, randomiser="ccsds")
    rng = np.random.default_rng(1)
    llrs = np.round(4 * rng.normal(np.pad(1.0 - 2 * bits, ((0, 0), (0, 301))), 0.33))
    result = decode(CCSDS, llrs.ravel(), sync="ccsds", randomiser="ccsds")
    assert result.messages.tolist() == sent and set(result.status) == {"ok"}
