"""The diagnostics that the age-structured model offers, which are all those of `Optimum`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from herring.config.model import Model
from herring.models.asm.derived import derivatives
from herring.models.asm.estimator import judge
from herring.models.asm.hessian import Differentiable
from herring.models.asm.objective import Objective
from herring.models.asm.profiles import walk
from herring.models.asm.start import starting_point
from herring.models.asm.whitening import Whitening
from herring.models.fit import Components, Fit
from herring.models.optimum import Density, NextIndex, escapement_t, expected_index_t
from herring.models.population.dynamics import Stock
from herring.models.population.optimiser import minimise
from herring.models.population.optimum import PopulationOptimum
from herring.models.reconstruction import Covariance
from herring.stock.data import Array, RegionData


class AgeStructuredOptimum(PopulationOptimum):
    """A converged fit of the ASM, reopened for diagnostics."""

    def __init__(self, fit: Fit) -> None:
        self.objective = Objective(fit.data, fit.model, fit.sample_scale)
        super().__init__(fit, self.objective)
        self.function = Differentiable(self.objective)

    def reconstruct(self, parameters: Array) -> Stock:
        return self.objective.reconstruct(parameters)

    def simulate(self, random: np.random.Generator) -> tuple[RegionData, Model]:
        data, stock = self.fit.data, self.stock
        catch = stock.catch_millions * random.lognormal(0.0, self.catch_sd, data.catch_t.shape)[:, :, None]
        index_t = stock.predicted_index_t * random.lognormal(0.0, self.spawn_sd, data.years.shape)
        sizes = np.ceil(self.objective.sample_size.round(3)).astype(int)
        # Rounding can leave shares that sum to just over 1, which the generator refuses.
        shares = self.point.catch_shares * (1.0 - 1e-12)
        synthetic = data._replace(
            catch_t=np.vecdot(catch, data.weight_g),
            catch_millions=np.where(data.catch_millions > 0, catch.sum(axis=2), np.nan),
            fish_aged=random.multinomial(sizes, shares).astype(float),
            spawn_index_t=np.where(self.objective.surveyed, index_t, np.nan),
        )
        # The synthetic samples already have their effective sizes.
        return synthetic, replace(self.fit.model, sample_cap=None, francis=False)

    @np.errstate(all="ignore")
    def jittered(self, random: np.random.Generator, sd: float) -> Fit:
        start = starting_point(self.objective) + random.normal(0.0, sd, len(self.parameters))
        return judge(self.function, minimise(self.function, start, self.fit.model.max_steps))

    def covariance(self) -> Covariance | None:
        return self._covariance if self.fit.positive_definite else None

    @cached_property
    def _covariance(self) -> Covariance:
        """The standard errors by the delta method: var(ln x) = gᵀ H⁻¹ g, with g the gradient of ln x."""
        slopes = self.function.slopes(self.point)
        root = np.linalg.inv(np.linalg.cholesky(self.function.hessian(self.point, slopes))).T
        sums = derivatives(self.function, self.point.stock, slopes)
        return Covariance(root, {name: np.linalg.norm(sums[name].d_log @ root, axis=-1) for name in sums})

    def next_index(self, catch_t: Array) -> NextIndex:
        """Predict the index as q × (the forecast with average recruitment − the catch)."""
        sums = derivatives(self.function, self.point.stock, self.function.slopes(self.point), from_year=-1)
        forecast = sums["forecast_average_t"]
        d_log = forecast.d_log * forecast.terms.sum() / escapement_t(self.stock, catch_t)
        if self.fit.data.last_year + 1 < self.fit.model.dive_from_year:
            d_log = d_log + sums["q"].d_log
        covariance = self.covariance()
        log_error = np.nan if covariance is None else np.linalg.norm(d_log @ covariance.root)
        index_t = expected_index_t(self.stock, self.fit.model, catch_t)
        return NextIndex(index_t, float(np.hypot(log_error, self.spawn_sd[-1])))

    def profile(self, quantity: str, log_step: float) -> Iterator[tuple[float, Components]]:
        return walk(self.objective, self.point, quantity, log_step)

    def density(self) -> Density:
        """Return the posterior, whose log density is the negative of the objective."""
        whitening = Whitening(self.objective, self.point, self._covariance.root)

        @np.errstate(all="ignore")
        def log_and_gradient(z: Array) -> tuple[Array, Array]:
            vector, log_volume, by_z = whitening(z)
            point = self.function.evaluate(vector)
            log_density = np.asarray(self.point.value - point.value + log_volume)
            return log_density, by_z(-self.function.slopes(point).gradient)

        return Density(log_and_gradient, lambda z: whitening(z)[0])
