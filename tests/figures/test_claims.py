import pytest

from rsbounds.figures.paper.claims import analytic_claims


@pytest.fixture(scope="module")
def claims():
    return {claim.claim: claim for claim in analytic_claims()}


def test_the_claims_that_differ_are_reported(claims):
    assert {name for name, claim in claims.items() if not claim.agrees} == {
        "RS(255,239): GS region is BM's",
        "Fig. 6: M=2 over BMA, dB",
    }


@pytest.mark.parametrize(
    ("name", "value", "note"),
    [  # from an independent implementation
        ("RS(255,30) 1-bit BSC: optimal - GS", 45, "214"),
        ("RS(255,55) BSC: optimal - PMAS", 1, "150 and 149"),
        ("RS(255,55) BSC: best t", 0.180, ""),
        ("RS(255,239): erasures, M=2 over BM", 25 / 16, "25 against 16"),
        ("Fig. 6: M=2 over BM, dB", 0.750, "joint: 0.964"),
        ("Fig. 6: M=inf over BM, dB", 0.965, "joint: 1.202"),
        ("Fig. 6: M=2 over GMD, dB", 0.307, "joint"),
        ("Fig. 6: M=2 over BMA, dB", 0.090, "joint"),
        ("Example 1: score / M", 178.5, ""),
        ("Example 1: cost / M^2", 73.95, ""),
    ],
)
def test_recomputed_values(claims, name, value, note):
    assert float(claims[name].computed) == pytest.approx(value, abs=1e-3)
    assert note in claims[name].note


def test_the_texts_fit_a_narrow_table(claims):
    for claim in claims.values():
        assert len(claim.claim) <= 40 and len(claim.stated) <= 6 and len(claim.computed) <= 8
