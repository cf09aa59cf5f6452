"""Names for the array types that the model passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Words = NDArray[np.uint64]
Numbers = NDArray[Any]
# Structured arrays and their rows. Numba reads their fields as attributes; mypy cannot follow.
Records = Any
Record = Any
