"""Sets our productivity beside Ware's (1997), and our mortality beside Tanasichuk's (1999)."""

from collections.abc import Iterator
from math import log
from pathlib import Path

import pandas as pd

from herring.biology import growth, regression
from herring.biology import tables as own
from herring.biology.dynamic_pool import LOSSES, carrying_capacity
from herring.biology.mortality import POOLED, populations
from herring.biology.ricker import PEAK, Ricker
from herring.biology.states import Approach, YearClasses
from herring.config.plan import Config
from herring.published import figures
from herring.published.reader import read_printed
from herring.published.tables import biology as tables
from herring.tables import Reader, Written

AS_REPORTED, FROM_PRINT = "pooled as in the report", "printed"


def compare(config: Config, read: Reader) -> Written:
    """Return the biology's tables with the printed values added.

    Tanasichuk's curve is a yardstick for any data. The rest is compared only in a run on the printed data.
    """
    survival, folder = read(own.SURVIVAL), config.published
    survival["survival_published_curve"] = figures.TANASICHUK_CURVE.survival(survival.age)
    compared = _regressions(config, read) | {tables.SURVIVAL: survival}
    if folder:
        compared |= _samples(folder, config.regions, read) | _survival(folder, survival, read)
        if figures.WARE_REGION in config.regions:
            compared |= _ware(folder, read)
    return compared


def _beside(ours: pd.DataFrame, printed: pd.DataFrame, *keys: str) -> pd.DataFrame:
    return ours.merge(printed.set_index(list(keys)).add_prefix("printed_").reset_index(), "left", on=keys)


def _ware(folder: Path, read: Reader) -> Written:
    region = figures.WARE_REGION
    weights = read_printed(folder, "ware_growth", "age pct_at_age mean_weight_g growth_factor")
    averages = read_printed(folder, "ware_average_biomass", "quantity average_t").assign(region=region)
    columns = f"fit n_year_classes a b_per_kt rmse_t {' '.join(PEAK)} carrying_capacity_t"
    curves = read_printed(folder, "ware_ricker", columns).assign(region=region)
    curves["fit"] = [fit if fit == YearClasses.ALL else YearClasses.WITHOUT_CHOSEN for fit in curves.fit]

    estimates = read(own.PRODUCTIVITY)
    unfished_t = estimates.fit.map(curves.set_index("fit").carrying_capacity_t)
    unfished_t = unfished_t.mask(estimates.approach == Approach.BOOTSTRAP, figures.WARE_BOOTSTRAP_T)
    estimates["printed_unfished_biomass_t"] = unfished_t.where(estimates.region == region)
    worked = pd.DataFrame(_recomputed(weights, curves), columns=["quantity", "case", "recomputed", "printed"])
    return {
        tables.PRODUCTIVITY: estimates,
        tables.RICKER: _beside(read(own.RICKER), curves.drop(columns="carrying_capacity_t"), "region", "fit"),
        tables.PRODUCTION_AVERAGES: _beside(read(own.PRODUCTION_AVERAGES), averages, "region", "quantity"),
        tables.PUBLISHED_PRODUCTIVITY: worked.assign(region=region),
    }


def _recomputed(weights: pd.DataFrame, curves: pd.DataFrame) -> Iterator[tuple[str, str, float, float]]:
    """Yield each quantity and case, with its value as we work it from Ware's inputs and as he printed it."""
    weight_g, younger, rates = weights.mean_weight_g.to_numpy(), weights.iloc[:-1], figures.WARE_RATES
    factors = growth.growth_factor(weight_g[:-1], weight_g[1:])
    for age, ours, theirs in zip(younger.age, factors, younger.growth_factor, strict=True):
        yield "growth_factor", f"{age}+", ours, theirs
    weighted = float(growth.weighted_growth_factor(factors, younger.pct_at_age.fillna(0).to_numpy()))
    yield "weighted_growth_factor", "3+ to 5+", weighted, figures.WARE_WEIGHTED_GROWTH_FACTOR
    yield "growth_rate", "3+ to 5+", log(weighted), rates.growth
    losses = {str(name): loss(rates) for name, loss in LOSSES.items()}
    losses["net_production_rounded"] = -(1 - rates.spawn_fraction) * figures.WARE_NET_PRODUCTION
    for curve in curves.itertuples():
        ricker = Ricker(curve.a, curve.b_per_kt)
        for name in PEAK:
            yield name, curve.fit, getattr(ricker, name), getattr(curve, name)
        for name, loss in losses.items():
            capacity_t = carrying_capacity(ricker, loss).simulated_t
            yield f"dynamic_pool_{name}_t", curve.fit, capacity_t, curve.carrying_capacity_t


def _regressions(config: Config, read: Reader) -> Written:
    curves, by_age = read(own.MORTALITY_REGRESSION), read(own.MORTALITY_BY_AGE)
    counts = pd.DataFrame(figures.TANASICHUK_COUNTS, index=["n_estimates", "n_negative"]).T
    if config.published and counts.index.isin(config.regions).all():
        rows = read(own.MORTALITY)
        rows = rows[rows.region.isin(counts.index) & rows.year.between(*figures.TANASICHUK_YEARS)]
        curve = regression.regress(AS_REPORTED, rows)
        curves = pd.concat([curves, own.MORTALITY_REGRESSION.frame([curve])])
        by_age = pd.concat([by_age, own.MORTALITY_BY_AGE.frame(regression.by_age(curve, rows))])
    pooled = pd.DataFrame({"stock": [POOLED, AS_REPORTED]}).assign(
        **counts.sum(),
        n_used=figures.TANASICHUK_N_USED,
        **figures.TANASICHUK_CURVE._asdict(),
        adjusted_r_squared=figures.TANASICHUK_ADJUSTED_R_SQUARED,
    )
    printed = pd.concat([pooled, counts.reset_index(names="stock")]) if config.published else pooled
    return {
        tables.MORTALITY_REGRESSION: _beside(curves, printed, "stock"),
        tables.MORTALITY_BY_AGE: by_age.assign(printed=figures.TANASICHUK_CURVE.mortality(by_age.age)),
    }


def _samples(folder: Path, regions: list[str], read: Reader) -> Written:
    """Set our results beside Tanasichuk's Tables 1 to 3."""
    gaps = read_printed(folder, "tanasichuk_sampling_gap", "region mean_difference_days two_se_days")
    first, last = figures.SAMPLING_GAP_YEARS
    gaps = gaps[gaps.region.isin(regions)].assign(source=FROM_PRINT, first_year=first, last_year=last)

    columns = "region variable held_constant size_spring partial_correlation"
    table_2 = read_printed(folder, "tanasichuk_partial_correlations", columns)
    table_2 = table_2.rename(columns={"size_spring": "spring"})
    keys = "region", "variable", "held_constant", "spring"

    surplus = [read(own.SURPLUS_ENERGY)]
    if figures.SURPLUS_ENERGY_REGION in regions:
        columns = "sex age total_mass_g gonad_mass_g surplus_energy_g prop_surplus_as_gonad"
        for _, rows in read_printed(folder, "tanasichuk_surplus_energy", columns).groupby("sex"):
            schedule = growth.surplus_energy(rows.total_mass_g.to_numpy(), rows.gonad_mass_g.to_numpy())
            ours = rows.assign(region=figures.SURPLUS_ENERGY_REGION, source=FROM_PRINT, **schedule._asdict())
            surplus.append(_beside(ours, rows.drop(columns=["total_mass_g", "gonad_mass_g"]), "sex", "age"))
    return {
        tables.SAMPLING_GAP: pd.concat([read(own.SAMPLING_GAP), own.SAMPLING_GAP.frame(gaps)]),
        tables.PARTIAL_CORRELATIONS: _beside(read(own.PARTIAL_CORRELATIONS), table_2, *keys),
        tables.SURPLUS_ENERGY: pd.concat(surplus),
    }


def _survival(folder: Path, survival: pd.DataFrame, read: Reader) -> Written:
    """Set our survival beside Tanasichuk's Table 4, with the hypothetical populations at its rates."""
    rates = ["survival_regression", "survival_age_structured_model", "survival_escapement_model"]
    table_4 = read_printed(folder, "tanasichuk_survival", f"region age {' '.join(rates)}")
    rows = read(own.HYPOTHETICAL_POPULATION).to_dict("records")
    for row in populations(survival[["region", "age"]].merge(table_4, "left")[["region", *rates]]):
        if row["rates"] == "escapement_model" and (ratios := figures.HYPOTHETICAL_RATIOS.get(row["region"])):
            row["printed_ratio"] = ratios[row["year"] - 1]
        rows.append(row | {"source": FROM_PRINT})
    regions = list(survival.region)
    return {
        tables.SURVIVAL: _beside(survival, table_4, "region", "age"),
        tables.HYPOTHETICAL_POPULATION: sorted(rows, key=lambda row: regions.index(row["region"])),
    }
