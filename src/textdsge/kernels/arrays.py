"""Names for the types of the kernels' arguments."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
# Kernels pass constants as np.bool_, since numba compiles a callee anew for a literal True.
Flag = bool | np.bool_
