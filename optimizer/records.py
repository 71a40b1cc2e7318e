"""The tables that kernels read. A table's row is a named tuple whose annotations give each field's width."""

from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any

import numpy as np

Records = Any  # a NumPy record array, or one of its records; kernels read the fields as attributes

Flag = Annotated[int, "u1"]
Index = Annotated[int, "u4"]  # unsigned, which spares kernels the test for a negative index
Int = Annotated[int, "i4"]
Long = Annotated[int, "i8"]
Price = Annotated[float, "f4"]


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def table(row: type, rows: Iterable[tuple[Any, ...]]) -> Records:
    return np.array(list(rows), _layout(row))


@cache
def _layout(row: type) -> np.dtype[np.void]:
    return record(**{name: kind.__metadata__[0] for name, kind in row.__annotations__.items()})
