import math

import pytest

from rsbounds import encode
from rsbounds.model.code import Code
from rsbounds.model.errors import InputError, LimitError


@pytest.mark.parametrize(("n", "m"), [(1, 2), (4, 2), (5, 3), (255, 8), (256, 8), (544, 10)])
def test_symbol_bits_default_to_the_smallest_field(n, m):
    assert Code(n, 1).m == m


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((239, 255), {}, "K = 255 exceeds N = 239"),
        ((255, 239, 7), {}, r"N = 255 exceeds 2\^m = 128"),
        ((255, 0), {}, "K = 0"),
        ((math.nan, 3), {}, "N = nan"),
        ((7.5, 3), {}, "N = 7.5"),
        ((7, True), {}, "K = True"),
        ((7, 3, 17), {}, "m = 17"),
        ((15, 9), {"polynomial": 0x11D}, "degree 8"),
        ((15, 9), {"polynomial": 0x15}, "divisible by 0x7"),  # (x² + x + 1)²
        ((15, 9), {"step": 3}, "shares a factor"),
        ((255, 223), {"dual_basis": True}, "0x187"),
    ],
)
def test_a_bad_code_is_refused_with_the_value(arguments, options, message):
    with pytest.raises(InputError, match=message):
        Code(*arguments, **options)


def test_a_code_past_the_largest_field_is_refused():
    with pytest.raises(LimitError, match="65536"):
        Code(2**16 + 1, 3)


@pytest.mark.parametrize("m", range(2, 17))
def test_default_polynomials_are_primitive(m):
    polynomial, power, seen = Code(4, 2, m).polynomial, 1, set()
    while power not in seen:
        seen.add(power)
        power = min(power << 1, power << 1 ^ polynomial)
    assert len(seen) == 2**m - 1


def test_a_shortened_standard_has_its_own_rate():
    code = Code.named(" DVB ")
    assert (code.n, code.k, code.m, code.bits, code.redundancy) == (204, 188, 8, 1632, 16)
    assert 10 * math.log10(code.rate) == pytest.approx(-0.355, abs=5e-4)
    with pytest.raises(InputError, match="g709"):
        Code.named("dvd")


def test_a_first_root_and_a_step_are_taken_modulo_the_order():
    word = encode(Code(31, 21, first_root=120), [0] * 20 + [1])
    assert word[20:].tolist() == [1, 28, 24, 17, 24, 31, 21, 14, 30, 19, 5]  # from reedsolo
    assert Code(31, 21, first_root=-1, step=33) == Code(31, 21, first_root=30, step=2)


def test_a_shortened_standard_is_the_full_one_after_zeros(run):
    message = list(range(128))
    full = encode(Code.named("ccsds"), [0] * 95 + message)
    assert (encode(Code.named("ccsds", 160, 128), message) == full[95:]).all()
    assert "RS(160,128)" in run("region 160 128 --code ccsds").out
    assert "use K = 128 or 144" in run("region 160 140 --code ccsds").error
    assert "from 17 to 255" in run("region 300 284 --code dvb").error
