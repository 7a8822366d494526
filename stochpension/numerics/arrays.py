"""Array types. The scenario axis is last, and has length 1 where all scenarios agree."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Numbers = NDArray[Any]  # floats, integers or flags
Flags = NDArray[np.bool_]
