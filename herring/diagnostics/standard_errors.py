"""Standard errors by the delta method, as TMB's `sdreport` and ADMB give them."""

import numpy as np
import pandas as pd

from herring.diagnostics.optimum import Optimum
from herring.models.asm.derived import derivatives

Z_95 = 1.959963984540054
CAUTION = (
    "These intervals take the penalty weights and the age samples' sizes as true variances, and so are too "
    "narrow. The spread across the weight grid shows part of what they leave out."
)


def standard_errors(optimum: Optimum) -> pd.DataFrame:
    """var(ln x) = gᵀ H⁻¹ g, with g the gradient of ln x. The limits are symmetric in logs."""
    quantities = derivatives(optimum.surface, optimum.stock, optimum.slopes).values()
    estimate = np.hstack([each.terms.sum(axis=-1) for each in quantities])
    log_error = np.linalg.norm(np.vstack([each.d_log for each in quantities]) @ optimum.root, axis=1)
    return optimum.labels().assign(
        estimate=estimate,
        standard_error=estimate * log_error,
        lower_95=estimate * np.exp(-Z_95 * log_error),
        upper_95=estimate * np.exp(Z_95 * log_error),
    )


def parameter_errors(optimum: Optimum) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "parameter": optimum.objective.layout.names(),
            "estimate": optimum.point.vector,
            "standard_error": np.linalg.norm(optimum.root, axis=1),
        }
    )
