"""The exact Hessian of the objective, and its expectation, the Fisher information.

Each year has a small Hessian W by its own inputs. With J the derivative of those inputs by the parameters,
the whole is Σ Jᵀ W J. A year's older fish come from the year before, so their part of W is folded back into
that year's. Only the rows of J that are parameters themselves are then left on one side of the product.
"""

from functools import cached_property

import numpy as np

from herring.models.asm.newton import chain_of, eliminate
from herring.models.asm.objective import Objective
from herring.models.asm.parameters import INPUTS, Layout
from herring.models.population import cohorts, curvature
from herring.models.population.gradient import Slopes
from herring.models.population.objective import ModelPoint
from herring.models.population.riccati import Step
from herring.models.population.tangents import YearTangents, year_to_year
from herring.stock.data import AGES, Array

LOCAL = slice(AGES, INPUTS)
CARRIED = slice(1, AGES)
"""The places of the inputs that a year takes from the year before: the log numbers from age 2+."""
HALF = np.full((INPUTS, INPUTS), 0.5)
"""A mask that splits a year's Hessian W into X + Xᵀ, so that the carried rows hold only their own block."""
HALF[:, CARRIED], HALF[CARRIED], HALF[CARRIED, CARRIED] = 1.0, 0.0, 0.5


class AcrossYears:
    """The derivative of every year's inputs by the parameter vector. Only the numbers' part ever changes."""

    def __init__(self, layout: Layout) -> None:
        identity = np.eye(layout.size)
        self._d_inputs = np.zeros((len(layout.years), INPUTS, layout.size))
        self._d_inputs[:, 0] = layout.log_entrants(identity).T
        self._d_inputs[0, CARRIED] = identity[layout.first_year]
        self._d_inputs[:, AGES:] = layout.spread(identity).transpose(1, 2, 0)
        self._filled_for: cohorts.PlusGroup | None = None

    def d_inputs(self, tangents: YearTangents, plus_group: cohorts.PlusGroup) -> Array:
        """Return the derivatives as (year, input, parameter). The next call writes over them."""
        # Each point has its own `plus_group`. A profile asks twice: for its spring, then for the Hessian.
        if plus_group is self._filled_for:
            return self._d_inputs
        self._filled_for = plus_group
        years = zip(
            year_to_year(tangents, plus_group), self._d_inputs, self._d_inputs[1:, CARRIED], strict=False
        )
        for transition, this_year, carried in years:
            np.dot(transition, this_year, out=carried)
        return self._d_inputs


class Differentiable(curvature.Differentiable):
    """The ASM's objective with its derivatives, including the whole Hessian."""

    objective: Objective

    def __init__(self, objective: Objective) -> None:
        super().__init__(objective)
        self.chain = chain_of(objective.priors)

    @cached_property
    def across_years(self) -> AcrossYears:
        """The derivatives across years. They are large, and a plain fit never needs them."""
        return AcrossYears(self.objective.layout)

    def newton(self, point: ModelPoint, slopes: Slopes, damping: float, *, expected: bool) -> Step:
        """Return −(H + damping × I)⁻¹ g for the H of `hessian`, without forming that matrix."""
        yearly, tangents = self.yearly(point, slopes, expected)
        onward = year_to_year(tangents, slopes.plus_group)
        return eliminate(self.chain, self.objective.priors, yearly, onward, slopes.gradient, damping).step()

    def hessian(self, point: ModelPoint, slopes: Slopes, *, expected: bool = False) -> Array:
        """Return the whole Hessian or, with `expected`, the Fisher information, which is never indefinite."""
        objective = self.objective
        yearly, tangents = self.yearly(point, slopes, expected)
        transitions = year_to_year(tangents, slopes.plus_group)
        for year in reversed(range(len(transitions))):
            yearly[year] += transitions[year].T @ yearly[year + 1, CARRIED, CARRIED] @ transitions[year]
        yearly *= HALF

        d_inputs = self.across_years.d_inputs(tangents, slopes.plus_group)
        half = objective.layout.collect(
            by_entrants=(yearly[:, :1] @ d_inputs)[:, 0].T,
            by_first_year=(yearly[0, CARRIED] @ d_inputs[0]).T,
            by_local=(yearly[:, LOCAL] @ d_inputs).transpose(2, 0, 1),
        )
        hessian = half + half.T
        hessian += objective.priors.hessian
        return hessian
