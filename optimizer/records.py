"""The tables that kernels read."""

from typing import Any

import numpy as np

Records = Any  # a NumPy record array; kernels read its fields as attributes


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)
