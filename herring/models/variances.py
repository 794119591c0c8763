"""Expresses the balanced model's sds and caps in the ASM's terms, as penalty weights and fish aged."""

from collections.abc import Iterator

import numpy as np

from herring.models.balanced.structure import CAPS, cap_groups, effective_size
from herring.models.fit import Fit
from herring.tables import Row


def variances(fit: Fit) -> Iterator[Row]:
    """Yield a fit's rows of the `variances` table. The ASM has none, nor has a fit that did not converge."""
    for name, estimate in fit.variances.items() if fit.converged else ():
        row: Row = {"name": name, "estimate": estimate}
        if name in CAPS:
            sizes = fit.data.fish_aged.sum(axis=2)
            fish = np.median(sizes[(sizes > 0) & (cap_groups(fit.data.years, len(sizes)) == name)])
            yield row | {"fish_aged": fish, "effective_fish": effective_size(fish, np.array(estimate))}
        else:
            yield row | {"penalty_weight": 1 / (2 * estimate**2)}
