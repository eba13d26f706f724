"""Time SageMath's Guruswami-Sudan decoder for `decoders.py`, in SageMath's own environment.

The arguments are N K ERRORS LIST_SIZE. The script prints the seconds of the fastest decode at
multiplicity 2.
"""

import sys
import time

import sage.all__sagemath_modules  # noqa: F401  (must come first)
from sage.coding.channel import StaticErrorRateChannel
from sage.coding.grs_code import GeneralizedReedSolomonCode
from sage.coding.guruswami_sudan.gs_decoder import GRSGuruswamiSudanDecoder
from sage.misc.randstate import set_random_seed
from sage.rings.finite_rings.finite_field_constructor import GF

n, k, errors, list_size = map(int, sys.argv[1:])
set_random_seed(1)
field = GF(n + 1, "a")
code = GeneralizedReedSolomonCode([field.gen() ** i for i in range(n)], k)
decoder = GRSGuruswamiSudanDecoder(code, tau=errors, parameters=(2, list_size))
channel = StaticErrorRateChannel(code.ambient_space(), errors)
times = []
for _ in range(7):
    sent = code.random_element()
    received = channel(sent)
    start = time.perf_counter()
    found = decoder.decode_to_code(received)
    times.append(time.perf_counter() - start)
    assert sent in found
print(min(times))
