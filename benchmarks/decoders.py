"""Time our decoders against SageMath and galois on one core, skipping any that is not installed.

    python benchmarks/decoders.py [PYTHON_WITH_SAGE]

Our decoders are timed from LLRs to the checked list or codeword, and the others from hard symbols.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

os.environ["NUMBA_NUM_THREADS"] = "1"  # for galois

import numpy as np

from rsbounds import Code, Decoder, decode, encode, simulate
from rsbounds.api.receiver.receiver import real_decoder
from rsbounds.decoder.algebraic import reference
from rsbounds.decoder.encoder import to_bits
from rsbounds.decoder.real import chunk_frames
from rsbounds.regions.conditions import list_size

LONG, SHORT = Code(255, 239), Code(63, 23)
rng = np.random.default_rng(1)


def fastest(function, repeats=5):
    function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def damaged(code, errors, frames):
    """Return codewords, copies with `errors` wrong symbols, and random-sized LLRs of the copies."""
    sent = encode(code, rng.integers(0, 2**code.m, (frames, code.k)))
    received = sent.copy()
    for word in received:
        word[rng.choice(code.n, errors, replace=False)] ^= rng.integers(1, 2**code.m, errors, "u2")
    signs = 1.0 - 2 * to_bits(received, code.m)
    return sent, received, signs * rng.uniform(1, 9, signs.shape)


def our_lists(code, decoder, errors):
    """Return the seconds per frame to find the whole list, with no trial skipped."""
    sent, _, llrs = damaged(code, errors, 8 * chunk_frames(code))
    assert real_decoder(code, decoder.algorithm).lists(llrs).contains(sent).all()
    chunks = np.split(llrs, 8)
    return fastest(
        lambda: [real_decoder(code, decoder.algorithm).lists(chunk) for chunk in chunks]
    ) / len(llrs)


def sage(code, errors):
    if len(sys.argv) < 2:
        return None
    sizes = (code.n, code.k, errors, list_size(3 * code.n, code.k))
    command = [sys.argv[1], Path(__file__).with_name("sage_peer.py"), *map(str, sizes)]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def galois_bm(sent, received):
    try:
        import galois
    except ImportError:
        return None
    peer = galois.ReedSolomon(LONG.n, LONG.k)
    words = peer.field(received)
    assert (np.array(peer.decode(words)) == sent[:, : LONG.k]).all()
    return fastest(lambda: peer.decode(words), 3) / len(words)


def simulation(jobs):
    options = {"sampler": "plain", "max_errors": 0, "max_frames": 100_000, "jobs": jobs}
    return fastest(lambda: simulate(LONG, ebn0=7, **options), 3) / 100_000


def first_decode():
    script = (
        "import rsbounds as r; r.decode(r.Code(255, 239), [(-1) ** (i % 7) for i in range(2040)])"
    )
    return fastest(lambda: subprocess.run([sys.executable, "-c", script], check=True), 3)


def report(name, ours, peer_name, peer):
    versus = "skipped" if peer is None else f"{peer * 1e6:9.1f} us  ratio {peer / ours:.3g}"
    print(f"{name:38}{ours * 1e6:8.1f} us   {peer_name:10}{versus}", flush=True)


if __name__ == "__main__":
    gs, sage_long = Decoder("gs", 2), sage(LONG, 8)
    report("M=2 list, RS(255,239), 8 errors", our_lists(LONG, gs, 8), "Sage", sage_long)
    report("M=2 list, RS(63,23), 22 errors", our_lists(SHORT, gs, 22), "Sage", sage(SHORT, 22))
    every_trial = our_lists(LONG, Decoder("bgmd"), 8)
    report("BGMD, RS(255,239), every trial", every_trial, "Sage, one", sage_long)
    sent, received, llrs = damaged(LONG, 8, 2000)
    report(
        "the same", every_trial, "reference", fastest(lambda: reference.bgmd(LONG, llrs[0], 2), 2)
    )
    assert (decode(LONG, llrs, "bm").codewords == sent).all()
    hard = galois_bm(sent, received)
    ours = fastest(lambda: decode(LONG, llrs, "bm", jobs=1)) / len(llrs)
    report("BM, RS(255,239), 8 errors", ours, "galois", hard)
    one_core = simulation(1)
    report("BGMD simulation at 7 dB", one_core, "galois BM", hard)
    report("the same on two cores", simulation(2), "one core", one_core)
    print(f"a new process to its first BGMD decode: {first_decode():.2f} s")
