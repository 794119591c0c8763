"""The balanced model's objective at given variances: the data terms, and the normal terms of `structure`.

Derivatives are written out, because loading JAX and compiling the gradient cost far more than a whole fit.
"""

from collections.abc import Mapping

import numpy as np

from herring.config.model import Model
from herring.models.balanced import structure
from herring.models.balanced.parameters import Layout
from herring.models.balanced.structure import CATCH_SD, STARTING
from herring.models.population import curvature
from herring.models.population.gradient import Slopes
from herring.models.population.objective import DataTerms, ModelPoint
from herring.models.population.riccati import Elimination, Step
from herring.models.population.tangents import YearTangents, year_to_year
from herring.stock.data import Array, RegionData, one_more_year

FIXED = -1
"""The index that marks a residual whose sd is not estimated, or a place that has no residual."""


def _index(name: str | float) -> int:
    return [*STARTING].index(name) if isinstance(name, str) else FIXED


class Priors:
    """The normal terms of `structure`, held as arrays so that all years are worked out at once."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        terms = list(structure.terms(layout.year, len(layout.years) - 1))
        self.coefficients = np.array([term.value for term in terms])
        """(term, variable) each term's coefficients."""
        self.centre = np.array([term.centre for term in terms])
        self.fixed_sd = np.array([np.nan if isinstance(term.sd, str) else term.sd for term in terms])
        self.holds = np.zeros((len(layout.years), len(terms)), bool)
        """(year, term) Whether a term applies. No term applies to a parameter that is not estimated."""
        for place, term in enumerate(terms):
            self.holds[term.years, place] = True
        self.holds &= (layout.places < layout.size) @ (self.coefficients != 0).T
        self.group = np.array([_index(term.sd) for term in terms])
        """(term,) The place of each term's sd among the variances."""
        self.products = np.array([np.outer(row, row).ravel() for row in self.coefficients])

    def weigh(self, variances: Array) -> None:
        """Set each term's precision, 1 / sd², from variances in the order of STARTING."""
        self.precision = self.holds / np.where(self.group == FIXED, self.fixed_sd, variances[self.group]) ** 2

    def residuals(self, vector: Array) -> Array:
        """Return each term's distance from its centre, (year, term)."""
        return self.layout.variables(vector) @ self.coefficients.T - self.centre

    def value_and_gradient(self, vector: Array) -> tuple[float, Array]:
        """Return the priors' part of the objective, and its gradient."""
        residuals = self.residuals(vector)
        by_residual = self.precision * residuals
        return float(np.vdot(by_residual, residuals)) / 2, self.layout.by_vector(
            by_residual @ self.coefficients
        )

    def hessians(self) -> Array:
        """Return the priors' part of each year's Hessian, (year, variable, variable)."""
        variables = self.coefficients.shape[1]
        return (self.precision @ self.products).reshape(-1, variables, variables)


class Objective(DataTerms):
    """The balanced model's objective for one region.

    Its `data` run one year beyond those `given`, which makes the forecast. That year has no survey and no
    samples, and its catch is `next_catch_t`, or none.
    """

    layout: Layout
    priors: Priors

    def __init__(
        self,
        data: RegionData,
        model: Model,
        variances: Mapping[str, float],
        next_catch_t: Array | None = None,
    ) -> None:
        self.given = data
        data = one_more_year(data, next_catch_t)
        self.layout = Layout(data, model)
        self.priors = Priors(self.layout)
        super().__init__(data, model, bins=self.layout.ages)
        self.survey_group = np.where(
            data.years < model.dive_from_year, _index("surface_sd"), _index("dive_sd")
        )
        """(year,) The place of each survey's sd among the variances."""
        self.sample_group = np.vectorize(_index)(structure.cap_groups(data.years, len(data.catch_t)))
        """(fishery, year) The place of each age sample's cap among the variances."""
        self.hold(np.array([variances.get(name, start) for name, start in STARTING.items()]))

    def hold(self, variances: Array) -> None:
        """Set the sds and caps, which are in the order of STARTING."""
        self.variances = variances
        self.priors.weigh(variances)
        fish = np.where(self.fish_in_sample > 0, self.fish_in_sample, 1.0)
        scale = structure.effective_size(fish, variances[self.sample_group]) / fish
        self.weigh(0.5 / variances[self.survey_group] ** 2, 0.5 / CATCH_SD**2, scale)

    def estimates(self) -> dict[str, float]:
        """Return the variances by name, leaving out those that have no residual and so were not estimated."""
        used = {
            *self.survey_group[self.surveyed],
            *self.sample_group[self.fish_in_sample > 0],
            *self.priors.group[self.priors.holds.any(axis=0)],
        }
        return {name: float(self.variances[at]) for at, name in enumerate(STARTING) if at in used}


class Differentiable(curvature.Differentiable):
    """The balanced model's objective with its derivatives."""

    objective: Objective

    def eliminate(
        self, point: ModelPoint, slopes: Slopes, damping: float = 0.0, *, expected: bool = True
    ) -> tuple[Elimination, YearTangents]:
        """Factorise the Fisher information, priors included, and return it with the tangents that gave it.

        Without `expected`, it is the exact Hessian that is factorised.
        """
        yearly, tangents = self.yearly(point, slopes, expected)
        elimination = Elimination(
            self.objective.layout.chain,
            yearly,
            year_to_year(tangents, slopes.plus_group),
            slopes.gradient,
            diagonal=np.full(len(point.vector), damping),
            by_variables=self.objective.priors.hessians(),
        )
        return elimination, tangents

    def newton(self, point: ModelPoint, slopes: Slopes, damping: float, *, expected: bool) -> Step:
        return self.eliminate(point, slopes, damping, expected=expected)[0].step()
