"""Arrow arrays from plain values, without `pyarrow.array`, whose import of pandas outlasts a fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa


def to_arrow(values: Sequence[object] | np.ndarray, kind: pa.DataType) -> pa.Array:
    """None becomes null, as does NaN. `kind` is float64, int64, bool, string, or a list of one of those."""
    if isinstance(values, np.ndarray) and values.ndim == 1:
        present, filled = ~np.isnan(values), values
    else:
        present = np.array([value is not None for value in values], dtype=bool)
        empty: object = [] if pa.types.is_list(kind) else "" if pa.types.is_string(kind) else 0
        filled = [empty if value is None else value for value in values]  # type: ignore[assignment]
    children = None
    if pa.types.is_list(kind):
        buffers = [_offsets(filled)]
        children = [to_arrow(_joined(filled, kind.value_type), kind.value_type)]
    elif pa.types.is_string(kind):
        encoded = [text.encode() for text in filled]
        buffers = [_offsets(encoded), pa.py_buffer(b"".join(encoded))]
    elif pa.types.is_boolean(kind):
        buffers = [_bits(np.array(filled, dtype=bool))]
    else:
        buffers = [
            pa.py_buffer(np.array(filled, dtype=np.int64 if pa.types.is_integer(kind) else np.float64))
        ]
    return pa.Array.from_buffers(kind, len(values), [_bits(present), *buffers], children=children)


def _joined(lists: Any, kind: pa.DataType) -> Sequence[object] | np.ndarray:
    return [text for each in lists for text in each] if pa.types.is_string(kind) else np.concatenate(lists)


def _bits(flags: np.ndarray) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))


def _offsets(items: Sequence[bytes] | np.ndarray) -> pa.Buffer:
    return pa.py_buffer(np.cumsum([0, *map(len, items)], dtype=np.int32))
