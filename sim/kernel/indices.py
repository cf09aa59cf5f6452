"""Numba checks every signed index for counting from the end. An unsigned one spares that."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:

    def unsigned(index: int) -> int: ...

else:
    unsigned = np.uint32
