"""The findings of the diagnostics that a reader of the advice must not miss."""

from collections.abc import Iterator

import pandas as pd

from herring.config.plan import BASE, called
from herring.diagnostics.tables import HIGHEST_RHO, SAME_OPTIMUM, UNMIXED, Sampling
from herring.states import Kind, Severity, State
from herring.text import count_of

FITS_NAMED = 6


class Finding(Kind):
    UNCONVERGED = (
        "unconverged_fits",
        Severity.WARNING,
        "{count:,} of {fits} did not converge. No advice or summary uses these: {named}.",
    )
    LOCAL_OPTIMA = (
        "local_optima",
        Severity.WARNING,
        "The objective of {fits} falls when a weight is raised, which a true minimum cannot do: {named}.",
    )
    NOT_BEST = (
        "not_best_optimum",
        Severity.WARNING,
        "{region}'s {name} fit is not the best optimum. A jittered start reached an objective lower by "
        "{gain:,.3g}.",
    )
    LARGE_RHO = (
        "large_rho",
        Severity.WARNING,
        "{region}'s Mohn's rho is {rho:.2f}, beyond ±{limit}, so its biomass may be too {error}.{peels}",
    )
    MASKED_RHO = (
        "masked_rho",
        Severity.WARNING,
        "{region}'s Mohn's rho of {rho:.2f} is within ±{limit} only because its errors cancel.{peels}",
    )
    UNMIXED = (
        "posterior_unmixed",
        Severity.WARNING,
        "{region}'s posterior did not mix (R-hat {r_hat:.3f}, effective sample size {ess:,.0f}{when}), so "
        "its limits and risks are rough.",
    )
    DIVERGENCES = (
        "divergences",
        Severity.WARNING,
        "{region}'s sampler had {count}, so it may miss part of the tails.",
    )
    NO_POSTERIOR = "no_posterior", Severity.WARNING, "{region} has no posterior. It was {status}."


def of_fits(fits: pd.DataFrame, falls: pd.DataFrame, jitter: pd.DataFrame) -> Iterator[State]:
    """From the tables `fits` and `objective_falls`, and the rows of `jitter` that bear on the advice."""
    for (scenario, region), gain in (
        -jitter.groupby(["scenario", "region"], sort=False).change.min()
    ).items():
        if gain >= SAME_OPTIMUM:
            yield Finding.NOT_BEST.state(region, name=called(scenario), gain=gain)
    failed = fits[~fits.converged].sort_values("peel", kind="stable")
    if len(failed):
        yield Finding.UNCONVERGED.state(
            _one_region(failed), count=len(failed), fits=count_of(len(fits), "fit"), named=_some_of(failed)
        )
    falls = falls[falls.plausible]
    local = falls.drop_duplicates(["region", "peel", "spawn_weight", "catch_weight"]).assign(scenario=BASE)
    if len(local):
        yield Finding.LOCAL_OPTIMA.state(
            _one_region(local), fits=count_of(len(local), "fit"), named=_some_of(local)
        )


def of_retrospective(rows: pd.DataFrame) -> Iterator[State]:
    """From the rows of `retrospective` that belong to the fits that set the advice."""
    for row in rows.itertuples():
        peels = ""
        if row.implausible_fits and pd.notna(row.mohn_rho_plausible):
            count = count_of(int(row.implausible_fits), "implausible peel")
            peels = f" Without {count} it would be {row.mohn_rho_plausible:.2f}."
        facts = {"rho": row.mohn_rho, "limit": HIGHEST_RHO, "peels": peels}
        if abs(row.mohn_rho) > HIGHEST_RHO:
            yield Finding.LARGE_RHO.state(row.region, error="high" if row.mohn_rho > 0 else "low", **facts)
        elif peels and abs(row.mohn_rho_plausible) > HIGHEST_RHO:
            yield Finding.MASKED_RHO.state(row.region, **facts)


def of_posterior(sampler: pd.DataFrame) -> Iterator[State]:
    for row in sampler[sampler.state.isin([Sampling.FAILED, Sampling.BUDGET_TOO_SMALL])].itertuples():
        yield Finding.NO_POSTERIOR.state(row.region, status=row.status)
    for row in sampler[sampler.state.isin(UNMIXED)].itertuples():
        when = ", when the budget ran out" if row.state == Sampling.OUT_OF_BUDGET else ""
        yield Finding.UNMIXED.state(row.region, r_hat=row.max_r_hat, ess=row.min_ess, when=when)
    for row in sampler[sampler.divergences.fillna(0) > 0].itertuples():
        yield Finding.DIVERGENCES.state(row.region, count=count_of(int(row.divergences), "divergence"))


def _one_region(fits: pd.DataFrame) -> str | None:
    return fits.region.iloc[0] if fits.region.nunique() == 1 else None


def _some_of(fits: pd.DataFrame) -> str:
    named = "; ".join(
        f"{fit.region} {fit.scenario}, peel {fit.peel}"
        + f", weights {fit.spawn_weight:g}/{fit.catch_weight:g}" * (fit.scenario == BASE)
        for fit in fits.head(FITS_NAMED).itertuples()
    )
    more = len(fits) - FITS_NAMED
    return f"{named}; and {more:,} more" if more > 0 else named
