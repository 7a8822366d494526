"""Array types. The scenario axis is last, and has length 1 where all scenarios agree."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
