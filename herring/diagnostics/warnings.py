"""The findings of the diagnostics that a reader of the advice must not miss."""

from collections.abc import Iterator

import pandas as pd

from herring.config.plan import BASE
from herring.diagnostics.states import UNMIXED, Sampling
from herring.diagnostics.tables import HIGHEST_RHO, SAME_OPTIMUM
from herring.states import Kind, Part, Severity, State

FITS_NAMED = 6


class Finding(Kind):
    """The warnings that come from the whole grid of fits, the peels and the sampler."""

    UNCONVERGED = (
        "unconverged_fits",
        Severity.WARNING,
        "{count:,} of {fits:,} {fits:fit|fits} did not converge: {named:semicolons}. No advice or summary "
        "uses such a fit, so ranges and rho rest on fewer fits. The table of fits gives each one's reason.",
    )
    LOCAL_OPTIMA = (
        "local_optima",
        Severity.WARNING,
        "{count:,} {count:fit|fits} of the weight grid stopped short of the best solution, as the objective "
        "falls when a weight is raised: {named:semicolons}. The ranges across the grid may be a little off, "
        "so do not rely on those fits alone.",
    )
    NOT_BEST = (
        "not_best_optimum",
        Severity.WARNING,
        "{region}'s {name:scenario} fit is not the best solution, as another starting point reached an "
        "objective lower by {gain:,.3g}. The harvest may differ there. Compare the two biomasses in the "
        "jitter table.",
    )
    LARGE_RHO = (
        "large_rho",
        Severity.WARNING,
        "{region}'s Mohn's rho is {rho:.2f}, beyond ±{limit}. {effects:sentences}",
    )
    MASKED_RHO = (
        "masked_rho",
        Severity.WARNING,
        "{region}'s Mohn's rho of {rho:.2f} is within ±{limit} only because its errors cancel. "
        "{effects:sentences}",
    )
    UNMIXED = (
        "posterior_unmixed",
        Severity.WARNING,
        "{region}'s posterior did not mix (R-hat {r_hat:.3f}, effective sample size {ess:,.0f}), so its "
        "sampled limits and chances are rough. Its harvest is not affected. {remedy}",
    )
    DIVERGENCES = (
        "divergences",
        Severity.WARNING,
        "{region}'s sampler had {count:,} {count:divergence|divergences}. The harvest is not affected, but "
        "the sampled chances of extreme outcomes may be too small. Try a larger `posterior.tune`.",
    )
    NO_POSTERIOR = (
        "no_posterior",
        Severity.WARNING,
        "{region}'s posterior could not be sampled. The harvest is not affected, but the stock has no "
        "decision table. {remedy}",
    )


class Detail(Part):
    """The sentences and list items that vary within those warnings."""

    GRID_FIT = "grid_fit", Severity.FINE, "{region} base, peel {peel}, weights {spawn:g}/{catch:g}"
    SCENARIO_FIT = "scenario_fit", Severity.FINE, "{region} {name:scenario}, peel {peel}"
    MORE = "more", Severity.FINE, "and {count:,} more"
    TOO_HIGH = (
        "too_high",
        Severity.FINE,
        "Past estimates were later revised downwards, so the biomass and any harvest may be too high. Weigh "
        "the harvest that is adjusted for rho.",
    )
    TOO_LOW = (
        "too_low",
        Severity.FINE,
        "Past estimates were later revised upwards, so the biomass and any harvest may be too low. Weigh the "
        "harvest that is adjusted for rho.",
    )
    UNSTEADY = (
        "unsteady",
        Severity.FINE,
        "The biomass and any harvest are less steady than that rho suggests, so look at the peels.",
    )
    WITHOUT_IMPLAUSIBLE = (
        "without_implausible",
        Severity.FINE,
        "Without {count} implausible {count:peel|peels} it would be {rho:z.2f}.",
    )
    MORE_DRAWS = "more_draws", Severity.FINE, "Raise `posterior.most_draws`."
    MORE_BUDGET = "more_budget", Severity.FINE, "The budget ran out, so raise `posterior.most_evaluations`."
    SAMPLER_FAILED = "sampler_failed", Severity.FINE, "The sampler failed, and the sampler table says why."


def of_fits(fits: pd.DataFrame, falls: pd.DataFrame, jitter: pd.DataFrame) -> Iterator[State]:
    """Yield the warnings on fits that did not converge, or did not reach the best solution.

    The tables are `fits`, `objective_falls`, and the rows of `jitter` that bear on the advice.
    """
    gains = -jitter.groupby(["scenario", "region"], sort=False).change.min()
    for (scenario, region), gain in gains[gains >= SAME_OPTIMUM].items():
        yield Finding.NOT_BEST.state(region, name=scenario, gain=gain)
    failed = fits[~fits.converged].sort_values("peel", kind="stable")
    if len(failed):
        yield Finding.UNCONVERGED.state(
            _one_region(failed), count=len(failed), fits=len(fits), named=_some_of(failed)
        )
    falls = falls[falls.plausible]
    local = falls.drop_duplicates(["region", "peel", "spawn_weight", "catch_weight"]).assign(scenario=BASE)
    if len(local):
        yield Finding.LOCAL_OPTIMA.state(_one_region(local), count=len(local), named=_some_of(local))


def of_retrospective(rows: pd.DataFrame) -> Iterator[State]:
    """Yield the warnings on Mohn's rho, from the rows of `retrospective` for the fits that set the advice."""
    for row in rows.itertuples():
        without = []
        if row.implausible_fits and pd.notna(row.mohn_rho_plausible):
            count = int(row.implausible_fits)
            without = [Detail.WITHOUT_IMPLAUSIBLE.state(count=count, rho=row.mohn_rho_plausible)]
        if abs(row.mohn_rho) > HIGHEST_RHO:
            kind, effect = Finding.LARGE_RHO, Detail.TOO_HIGH if row.mohn_rho > 0 else Detail.TOO_LOW
        elif without and abs(row.mohn_rho_plausible) > HIGHEST_RHO:
            kind, effect = Finding.MASKED_RHO, Detail.UNSTEADY
        else:
            continue
        yield kind.state(row.region, rho=row.mohn_rho, limit=HIGHEST_RHO, effects=[*without, effect.state()])


def of_posterior(sampler: pd.DataFrame) -> Iterator[State]:
    """Yield the warnings on the sampling, from the rows of `sampler` for the fits that set the advice."""
    for row in sampler[sampler.state.isin([Sampling.FAILED, Sampling.BUDGET_TOO_SMALL])].itertuples():
        remedy = Detail.SAMPLER_FAILED if row.state == Sampling.FAILED else Detail.MORE_BUDGET
        yield Finding.NO_POSTERIOR.state(row.region, remedy=remedy.state())
    for row in sampler[sampler.state.isin(UNMIXED)].itertuples():
        remedy = Detail.MORE_BUDGET if row.state == Sampling.OUT_OF_BUDGET else Detail.MORE_DRAWS
        yield Finding.UNMIXED.state(row.region, r_hat=row.max_r_hat, ess=row.min_ess, remedy=remedy.state())
    for row in sampler[sampler.divergences.fillna(0) > 0].itertuples():
        yield Finding.DIVERGENCES.state(row.region, count=int(row.divergences))


def _one_region(fits: pd.DataFrame) -> str | None:
    return fits.region.iloc[0] if fits.region.nunique() == 1 else None


def _some_of(fits: pd.DataFrame) -> list[State]:
    """Return the names of the first few fits, and a count of the rest."""
    named = [
        (Detail.GRID_FIT if fit.scenario == BASE else Detail.SCENARIO_FIT).state(
            fit.region, name=fit.scenario, peel=fit.peel, spawn=fit.spawn_weight, catch=fit.catch_weight
        )
        for fit in fits.head(FITS_NAMED).itertuples()
    ]
    more = len(fits) - FITS_NAMED
    return [*named, Detail.MORE.state(count=more)] if more > 0 else named
