import math

import pytest

from rsbounds.api.regions.radius import radius
from rsbounds.api.regions.region import staircase
from rsbounds.model.code import Code

# From an independent implementation: the most errors at f = 0, 1, 2, ... for (N, K, M).
STAIRCASES = {
    (255, 239, 2): "8 8 7 7 7 6 6 6 5 5 5 4 4 4 3 3 3 2 2 2 1 1 1 0 0 0",
    (255, 239, 4): "8 8 7 7 7 6 6 6 6 5 5 5 4 4 4 3 3 3 3 2 2 2 1 1 1 0 0 0 0",
    (255, 239, math.inf): "8 8 8 7 7 7 7 6 6 6 6 5 5 5 5 4 4 4 4 3 3 3 3 2 2 2 2 1 1 1 1 0 0 0",
    (31, 25, 2): "3 3 2 2 2 1 1 1 0 0 0",
    (31, 25, 4): "3 3 2 2 2 1 1 1 1 0 0 0",
    (31, 25, math.inf): "3 3 3 2 2 2 2 1 1 1 1 0 0 0",
    (63, 23, 2): (
        "22 22 22 21 21 20 20 20 19 19 19 18 18 17 17 17 16 16 16 15 15 14 14 14 13 13 13 12 "
        "12 11 11 11 10 10 10 9 9 8 8 8 7 7 7 6 6 5 5 5 4 4 4 3 3 2 2 2 1 1 1 0 0 0"
    ),
    (63, 23, 4): (
        "24 23 23 22 22 22 21 21 21 20 20 20 19 19 18 18 18 17 17 17 16 16 16 15 15 15 14 14 "
        "13 13 13 12 12 12 11 11 11 10 10 10 9 9 8 8 8 7 7 7 6 6 6 5 5 5 4 4 4 3 3 3 2 2 2 2 "
        "1 1 1 1 0 0 0"
    ),
    (63, 23, math.inf): (
        "25 25 25 24 24 24 23 23 22 22 22 21 21 21 20 20 20 19 19 19 18 18 18 17 17 17 16 16 "
        "16 15 15 15 14 14 14 13 13 13 12 12 12 11 11 11 10 10 10 10 9 9 9 8 8 8 7 7 7 6 6 6 "
        "6 5 5 5 4 4 4 4 3 3 3 2 2 2 2 1 1 1 1 0 0 0"
    ),
}

# From SageMath (passagemath 10.8.13): the GS radius at each of these multiplicities.
MULTIPLICITIES = [1, 2, 4, 6, 8, 16, math.inf]
GS_RADII = {
    (7, 3): [2, 2, 3, 3, 3, 3, 3],
    (31, 25): [3, 3, 3, 3, 3, 3, 3],
    (63, 23): [20, 22, 24, 24, 24, 25, 25],
    (255, 55): [115, 124, 130, 132, 133, 135, 137],
    (255, 223): [16, 16, 16, 16, 16, 16, 17],
    (255, 239): [8, 8, 8, 8, 8, 8, 8],
}


@pytest.mark.parametrize(("n", "k", "multiplicity"), STAIRCASES)
def test_staircases_of_an_independent_implementation(n, k, multiplicity):
    expected = tuple(map(int, STAIRCASES[n, k, multiplicity].split()))
    assert staircase(Code(n, k), "bgmd", multiplicity).max_errors == expected


@pytest.mark.parametrize(("n", "k"), GS_RADII)
def test_gs_radii_of_sagemath(n, k):
    assert [row.radius for row in radius(Code(n, k), "gs", MULTIPLICITIES)] == GS_RADII[n, k]


@pytest.mark.parametrize(("n", "k", "expected"), [(16, 5, 7), (63, 8, 41)])
def test_gs_radius_where_the_square_root_is_whole(n, k, expected):
    assert radius(Code(n, k), "gs")[0].radius == expected
