"""What a reader must know before relying on the advice."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import NoAdvice, Rule
from herring.config.plan import BASE
from herring.diagnostics.tables import SAME_OPTIMUM, UNMIXED, Sampling
from herring.report import text
from herring.report.page.blocks import Point
from herring.report.page.sections import scenarios
from herring.report.results import Region, RunResults
from herring.states import Severity

FITS_NAMED = 6


def warnings(results: RunResults) -> list[Point]:
    return [
        *_no_advice(results),
        *_unconverged(results["fits"]),
        *(Point("Data.", note) for note in notes(results, "warning")),
        *_unaged_years(results),
        *scenarios.warnings(results),
        *(point for region in results.regions for point in _doubtful_fit(region)),
        *(point for region in results.regions for point in _opens_or_closes(region)),
        *(point for region in results.regions for point in _calibration(region)),
        *_local_optima(results["objective_falls"]),
        *_posteriors(results["sampler"]),
    ]


def notes(results: RunResults, kind: str) -> list[str]:
    rows = results["notes"]
    # A stock with no Cutoff is among those with no advice, which are listed first.
    rows = rows[(rows.kind == kind) & (rows.code != NoAdvice.NO_CUTOFF)]
    # A region's name keeps its case, even at the start of a sentence.
    return [
        text.sentence(row.text) if pd.isna(row.region) else f"{row.text.removesuffix('.')}."
        for row in rows.itertuples()
    ]


def fit_name(fit: pd.Series) -> str:
    weights = f"weights {fit.spawn_weight:g}/{fit.catch_weight:g}"
    return f"{fit.region} {fit.get('scenario', BASE)}, peel {fit.peel}, {weights}"


def _some_of(fits: pd.DataFrame) -> str:
    named = "; ".join(fit_name(fit) for _, fit in fits.head(FITS_NAMED).iterrows())
    return named + (f"; and {len(fits) - FITS_NAMED:,} more" if len(fits) > FITS_NAMED else "")


def _no_advice(results: RunResults) -> Iterator[Point]:
    for row in results.advice.dropna(subset="no_advice").itertuples():
        yield Point(f"No advice for {row.region}.", text.sentence(row.no_advice))


def _unconverged(fits: pd.DataFrame) -> Iterator[Point]:
    failed = fits[~fits.converged].sort_values("peel", kind="stable")
    if len(failed):
        lead = f"{len(failed):,} of {text.counted(len(fits), 'fit')} did not converge."
        yield Point(lead, f"No advice or summary uses these: {_some_of(failed)}.", "diagnostics")


def _local_optima(falls: pd.DataFrame) -> Iterator[Point]:
    if len(falls):
        fits = falls.drop_duplicates(["region", "peel", "spawn_weight", "catch_weight"])
        found = (
            f"The objective falls when a weight is raised, which a true minimum cannot do: {_some_of(fits)}."
        )
        yield Point(f"{text.counted(len(fits), 'fit')} at a local optimum.", found)


def _unaged_years(results: RunResults) -> Iterator[Point]:
    last_aged = results["age_lack_of_fit"].groupby("region").year.max()
    stale = [
        f"{region.code} after {last_aged[region.code]}"
        for region in results.regions
        if region.code in last_aged and last_aged[region.code] < region.fit.last_year
    ]
    if stale:
        yield Point(
            f"No age sample is fitted in {text.listed(stale)}.",
            "The recruits since then are not informed by ages, and the forecast and the choice of "
            "recruitment level rest on them.",
        )


def _doubtful_fit(region: Region) -> Iterator[Point]:
    if region.fit.converged and region.fit.severity > Severity.FINE:
        yield Point(
            f"{region.code}'s base fit converged with a caution.",
            text.sentence(region.fit.remarks),
            region.anchor,
        )
    gain = -region["jitter"].change.min()
    if gain >= SAME_OPTIMUM:
        found = f"A jittered start reached an objective lower by {text.significant(gain)}."
        yield Point(f"{region.code}'s base fit is not the best optimum.", found, region.anchor)


def _opens_or_closes(region: Region) -> Iterator[Point]:
    grid, variants = (region[name].dropna(subset="harvest_t") for name in ("advice_grid", "advice_scenarios"))
    if not grid.is_base.any():
        return
    is_open = region.advice.harvest_t > 0
    flipped, names = (rows[(rows.harvest_t > 0) != is_open] for rows in (grid, variants))
    cautioned = (flipped.fit_severity > Severity.FINE).sum()
    doubt = f" ({cautioned} of them with a caution on the fit)" if cautioned else ""
    where = [f"at {len(flipped)} of {len(grid)} pairs of weights{doubt}"] if len(flipped) else []
    where += [f"under {text.listed(f'“{name}”' for name in names.scenario)}"] if len(names) else []
    if where:
        state, other = (
            (f"open ({text.tonnes(region.advice.harvest_t)} t)", "closed") if is_open else ("closed", "open")
        )
        found = f"It is {state} under the base fit, but {other} {', and '.join(where)}."
        yield Point(f"Whether {region.code}'s fishery opens depends on the model.", found, region.anchor)


def _calibration(region: Region) -> Iterator[Point]:
    forecasts = region["trawl_forecast"].dropna(subset="category")
    if text.words(region.advice.rule) != Rule.TRAWL or forecasts.category.nunique() < 2:
        return
    harvest_t = region["advice"].set_index("recruitment").harvest_t
    outcomes = (
        f"{row.category} with “{row.calibration}”, "
        f"{'which is in use, for' if row.in_use else 'which would give'} a harvest of "
        f"{text.tonnes(harvest_t[row.category])} t"
        for row in forecasts.sort_values("in_use", ascending=False).itertuples()
    )
    lead = f"{region.code}'s recruitment depends on how the trawl survey is calibrated."
    yield Point(lead, f"It is {'; and '.join(outcomes)}.", "trawl")


def _posteriors(sampler: pd.DataFrame) -> Iterator[Point]:
    rough = sampler[sampler.state.isin(UNMIXED)]
    if len(rough):
        where = text.listed(
            f"{row.region} (R-hat {text.fixed(row.max_r_hat, 3)}, effective sample size "
            f"{text.whole(row.min_ess)}"
            f"{', when the budget ran out' if row.state == Sampling.OUT_OF_BUDGET else ''})"
            for row in rough.itertuples()
        )
        yield Point(
            "The posterior did not mix", f"in {where}. Its limits and risks there are rough.", "diagnostics"
        )
    diverged = sampler[sampler.divergences.fillna(0) > 0]
    if len(diverged):
        where = text.listed(f"{row.region} ({row.divergences:,})" for row in diverged.itertuples())
        yield Point(
            "The sampler had divergences", f"in {where}, so it may miss part of the tails.", "diagnostics"
        )
    failed = sampler[sampler.state.isin([Sampling.FAILED, Sampling.BUDGET_TOO_SMALL])]
    for row in failed.itertuples():
        yield Point(f"{row.region} has no posterior.", text.sentence(row.status))
