"""A table against the released one. New columns are allowed; the released ones keep their order and type."""

import numpy as np
import pyarrow as pa

TOLERANCE = 1e-6
NEGLIGIBLE = 1e-9


def assert_same_columns(table, released):
    def columns(schema):
        kept = (field for field in schema if field.name in released.column_names)
        return [(field.name, str(field.type).replace("large_string", "string")) for field in kept]

    assert columns(table.schema) == columns(released.schema)


def assert_same_values(table, released, skipped=()):
    """Numbers agree to 1e-6 of their size. So that one near 0 can, its column's median size also counts."""
    assert len(table) == len(released)
    for name in released.column_names:
        if name in skipped:
            continue
        new, old = table[name].to_pylist(), released[name].to_pylist()
        if not pa.types.is_floating(released[name].type):
            assert new == old, name
            continue
        new, old = np.array(new, float), np.array(old, float)
        sizes = np.abs(old[np.isfinite(old)])
        floor = max(TOLERANCE * np.median(sizes) if len(sizes) else 0, NEGLIGIBLE)
        np.testing.assert_allclose(new, old, rtol=TOLERANCE, atol=floor, err_msg=name)
