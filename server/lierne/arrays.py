"""Names for the array types in signatures."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Reals = NDArray[np.floating]  # in single or double precision
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
