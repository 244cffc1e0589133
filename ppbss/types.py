"""Array aliases. Shapes are in the docstrings: T trials, L sensors, K snapshots, P interferers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[Any]
Real = NDArray[Any]
Indices = NDArray[Any]
Mask = NDArray[np.bool_]
