"""Names for the numpy arrays that cross module boundaries."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint8]
Symbols = NDArray[np.uint16]
Elements = NDArray[np.int32]  # field elements inside kernels, where signed arithmetic is safer
