"""Estimate the sampling error of dive surveys, by a two-stage bootstrap over transects and their quadrats.

Drawing n − 1 of a spawn's n transects (Rao and Wu 1988) keeps the variance between them from being
understated. Percentiles still spread too little when transects are few, so each side of the interval is
widened by t / z, on the Welch-Satterthwaite degrees of freedom of the parts that were resampled.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from herring.errors import InputError
from herring.spawn.groups import Floats, Ids, id_count
from herring.spawn.index.calculation import Calculation
from herring.spawn.index.macrocystis import MEASURES, kelp_beds
from herring.spawn.index.totals import SPAWN_KEY, YEAR_KEY
from herring.spawn.parameters import Options
from herring.spawn.tables import INTERVALS, Scale, plain_frame

FEWEST_REPLICATES, MOST_REPLICATES = 100, 20_000


class Sample(NamedTuple):
    """One spawn's understory or Macrocystis survey. `draw` resamples it, and gives ratios to `tonnes`."""

    unit: int
    tonnes: float
    transects: int
    draw: Callable[[np.random.Generator, int], Floats]


class Resampled(NamedTuple):
    """The result of resampling one Sample: its estimate, its transects, and each replicate's error."""

    tonnes: float
    transects: int
    errors_t: Floats  # each replicate less the estimate


def _draw_transects(random: np.random.Generator, transects: int, replicates: int) -> Ids:
    return random.integers(transects, size=(replicates, max(transects - 1, 1)))


def understory_ratios(
    width_m: Floats, first: Ids, count: Ids, density: Floats, random: np.random.Generator, replicates: int
) -> Floats:
    """Resample an understory survey, and return each replicate's index as a ratio to the observed one.

    The index is proportional to the mean over transects of width × mean quadrat density.
    Transect i has the quadrats `density[first[i] : first[i] + count[i]]`.
    """
    drawn = _draw_transects(random, len(width_m), replicates)
    sizes = count[drawn].ravel()
    quadrats = np.repeat(first[drawn].ravel(), sizes) + random.integers(np.repeat(sizes, sizes))
    means = np.add.reduceat(density[quadrats], np.cumsum(sizes) - sizes) / sizes
    observed = [density[start : start + size].mean() for start, size in zip(first, count, strict=True)]
    return (means.reshape(drawn.shape) * width_m[drawn]).mean(axis=1) / np.mean(width_m * observed)


def macrocystis_ratios(
    transects: Mapping[str, Floats], options: Options, random: np.random.Generator, replicates: int
) -> Floats:
    """Resample a kelp survey, and return each replicate's index as a ratio to the observed one.

    Every plant along a transect is counted, so only the transects are resampled.
    """

    def eggs_per_m(drawn: Ids) -> Floats:
        bed = np.repeat(np.arange(len(drawn)), drawn.shape[1])
        beds = kelp_beds(bed, {name: v[drawn.ravel()] for name, v in transects.items()}, len(drawn), options)
        with np.errstate(invalid="ignore"):
            return np.where(beds["plants"] == 0, 0.0, beds["egg_density"] * beds["width_m"])

    count = len(transects["plants"])
    ratios = eggs_per_m(_draw_transects(random, count, replicates)) / eggs_per_m(np.arange(count)[None])
    # A draw of only those transects that lack a height, layers or a width says nothing.
    return np.where(np.isfinite(ratios), ratios, 1.0)


def _samples(index: Calculation) -> Iterator[Sample]:
    _, kelp, understory = index.parts
    lines = understory.transects.sort_values(["transect", "width_m"])
    quadrats = understory.quadrats.sort_values(["transect", "egg_density"])
    transect, width_m = lines["transect"].to_numpy(), np.maximum(lines["width_m"].to_numpy(), 0)
    sizes = np.bincount(quadrats["transect"], minlength=id_count(transect))
    # A transect of width 0 has no quadrats of its own; the 0 appended here stands in.
    density = np.append(quadrats["egg_density"].to_numpy(), 0.0)
    first = np.where(width_m > 0, (np.cumsum(sizes) - sizes)[transect], len(density) - 1)
    count = np.where(width_m > 0, sizes[transect], 1)
    rows = lines.groupby("unit").indices
    for unit, tonnes in _tonnes(understory.spawns, "understory_t"):
        own = rows[unit]
        yield Sample(
            unit, tonnes, len(own), partial(understory_ratios, width_m[own], first[own], count[own], density)
        )

    lines = kelp.transects.sort_values(["transect", "width_m"])
    measures, rows = {name: lines[name].to_numpy(float) for name in MEASURES}, lines.groupby("unit").indices
    for unit, tonnes in _tonnes(kelp.spawns, "macrocystis_t"):
        own = {name: values[rows[unit]] for name, values in measures.items()}
        yield Sample(unit, tonnes, len(rows[unit]), partial(macrocystis_ratios, own, index.options))


def _tonnes(spawns: pd.DataFrame, column: str) -> Iterator[tuple[int, float]]:
    tonnes = spawns.groupby("unit")[column].sum(min_count=1)
    return iter(tonnes[np.isfinite(tonnes) & (tonnes > 0)].items())


def _interval(total_t: float, parts: list[Resampled], confidence: float) -> dict[str, float]:
    row = {
        "total_t": total_t,
        "dive_t": sum(part.tonnes for part in parts),
        "transects": sum(part.transects for part in parts),
    }
    # One transect cannot show how transects differ.
    several = [part for part in parts if part.transects > 1]
    if not several:
        return row
    variances = np.array([part.errors_t.var() for part in several])
    spread = sum(v**2 / (part.transects - 1) for v, part in zip(variances, several, strict=True))
    tail = (1 + confidence) / 2
    widening = stdtrit(variances.sum() ** 2 / spread, tail) / ndtri(tail) if spread > 0 else 1.0
    errors_t = np.sum([part.errors_t for part in parts], axis=0)
    low_t, high_t = widening * np.quantile(errors_t, [1 - tail, tail])
    return row | {
        "lower_t": total_t + np.clip(low_t, -row["dive_t"], 0),
        "upper_t": total_t + max(high_t, 0),
        "standard_error_t": errors_t.std(ddof=1),
    }


def _key(values: tuple) -> tuple:
    return tuple(None if pd.isna(value) else value for value in values)


def intervals(index: Calculation, replicates: int, confidence: float, seed: int) -> pd.DataFrame:
    """Return an interval for each spawn in which divers found eggs, and for each region's year with any."""
    if not (FEWEST_REPLICATES <= replicates <= MOST_REPLICATES and 0 < confidence < 1 and seed >= 0):
        raise InputError(
            f"the bootstrap needs {FEWEST_REPLICATES} to {MOST_REPLICATES:,} replicates, a confidence "
            f"between 0 and 1, and a seed of 0 or more; got {replicates}, {confidence:g} and {seed}"
        )
    keys = [_key(row) for row in index.scope.units[SPAWN_KEY].itertuples(index=False)]
    years: dict[tuple, dict[tuple, list[Sample]]] = defaultdict(lambda: defaultdict(list))
    for sample in sorted(_samples(index), key=lambda sample: sample.unit):
        years[keys[sample.unit][:2]][keys[sample.unit]].append(sample)
    totals_t = {
        _key(row[:-1]): row[-1]
        for table, key in ((index.by_spawn, SPAWN_KEY), (index.by_year, YEAR_KEY))
        for row in table[[*key, "total_t"]].itertuples(index=False)
    }

    def row(scale: Scale, key: tuple, parts: list[Resampled]) -> dict[str, object]:
        labels = dict(zip(SPAWN_KEY, key, strict=False))
        return {
            "scale": scale,
            "confidence": confidence,
            **labels,
            **_interval(totals_t[key], parts, confidence),
        }

    rows, copies = [], index.unit_copies()
    for year, spawns in years.items():
        of_year = []
        for key, samples in spawns.items():
            # A stream for each spawn, so that its interval does not depend on what else is in the survey.
            random = np.random.default_rng([seed, *(abs(int(number or 0)) for number in key[1:])])
            parts = [
                Resampled(s.tonnes, s.transects, s.tonnes * (s.draw(random, replicates) - 1)) for s in samples
            ]
            rows.append(row(Scale.SPAWN, key, parts))
            times = copies[samples[0].unit]
            of_year += [Resampled(times * p.tonnes, p.transects, times * p.errors_t) for p in parts]
        if year in totals_t:  # Spawns outside every region have no yearly total.
            rows.append(row(Scale.YEAR, year, of_year))
    return plain_frame(INTERVALS, rows, nullable=("location_code", "spawn_number"))
