import gc
import json
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings

from rsbounds import cli, encode

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or every full collection scans all the imported libraries again


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out)

    @property
    def error(self):
        """The one line of a refusal, which only warnings may precede."""
        lines = [line for line in self.err.splitlines() if not line.startswith("Compiling")]
        assert self.status == 2 and lines and lines[-1].startswith("error: "), self
        assert all(line.startswith("warning: ") for line in lines[:-1]), self
        return lines[-1]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command line, run in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        status = cli.run(arguments.split() if isinstance(arguments, str) else arguments)
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def signs():
    """Words as BPSK, top bit first: LLRs of size 1."""

    def signs(code, words):
        bits = np.asarray(words)[..., None].astype(int) >> np.arange(code.m)[::-1] & 1
        return 1.0 - 2 * bits.reshape(*bits.shape[:-2], -1)

    return signs


@pytest.fixture(scope="session")
def noisy(signs):
    """Random codewords, and their LLRs after AWGN."""

    def noisy(code, ebn0, frames, seed=0):
        rng = np.random.default_rng(seed)
        words = encode(code, rng.integers(0, 2**code.m, (frames, code.k)))
        variance = code.n / (2 * code.k * 10 ** (ebn0 / 10))
        return words, 2 / variance * rng.normal(signs(code, words), variance**0.5)

    return noisy


class Levels:
    """A piecewise constant law on [0, 1]: the levels' shares, and a bit's error rate in each."""

    def __init__(self, shares, wrong):
        self.shares, self.wrong = np.array(shares), np.array(wrong)
        self.breaks = np.append(np.cumsum(shares)[:-1], 1.0)

    def log_density(self, x):
        level = np.searchsorted(self.breaks, x)
        with np.errstate(divide="ignore"):
            return tuple(np.log(np.append(p, 0))[level] for p in (self.wrong, 1 - self.wrong))

    def log_beyond(self, x):
        beyond = np.clip(self.breaks - x[..., None], 0, self.shares)
        with np.errstate(divide="ignore"):
            return np.log(beyond @ self.wrong), np.log(beyond @ (1 - self.wrong))


@pytest.fixture(scope="session")
def levels():
    return Levels
