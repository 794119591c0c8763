"""Work out how a region is fished, sampled and recorded, so that its simulated future goes on alike."""

from typing import NamedTuple, Self

import numpy as np

from herring.models.projection import Observations
from herring.models.reconstruction import RECENT_YEARS
from herring.stock.data import FISHERIES, Array, RegionData

SEINE = FISHERIES.index("seine")


class Practice(NamedTuple):
    """A region's recent way of sampling and recording its fisheries. Arrays are (fishery,)."""

    sample_size: Array
    """The median number of fish in the last ten samples; 0 for a fishery that was never sampled."""
    test_fishery: int
    """The fishery that is sampled even when closed: the seines or, if they never were, the most sampled."""
    in_numbers: Array
    """Whether the last catch was recorded in numbers as well as tonnes."""
    index_factor: float
    """The advising scenario's index over the balanced one's, in the last ten years that both have."""

    @classmethod
    def of(cls, advising: RegionData, balanced: RegionData) -> Self:
        """Return the practice that the data of the advising fit and of the balanced fit show."""
        catch_t, fish = advising.catch_t, advising.fish_aged.sum(axis=2)
        ratios = np.log(advising.spawn_index_t / balanced.spawn_index_t)
        ratios = ratios[np.isfinite(ratios)][-RECENT_YEARS:]
        millions = zip(advising.catch_millions, catch_t > 0, strict=True)
        return cls(
            sample_size=np.array([np.median(n[n > 0][-RECENT_YEARS:]) if n.any() else 0.0 for n in fish]),
            test_fishery=SEINE if fish[SEINE].any() else int((fish > 0).sum(axis=1).argmax()),
            in_numbers=np.array([(own[fished][-1:] > 0).any() for own, fished in millions]),
            index_factor=float(np.exp(ratios.mean())) if ratios.size else 1.0,
        )

    def fish_to_age(self, fishing: Array) -> Array:
        """Return the size of each fishery's age sample, given which of them are open."""
        return self.sample_size * (fishing | (np.arange(len(fishing)) == self.test_fishery))

    def recorded(self, seen: Observations) -> Observations:
        """Return a simulated season's observations as this region's data would hold them."""
        return seen._replace(
            spawn_index_t=seen.spawn_index_t * self.index_factor,
            catch_millions=np.where(self.in_numbers, seen.catch_millions, np.nan),
        )


def recent_effort(fishing: Array) -> Array:
    """Return each fishery's mean F in the last ten fished years. With no such year, only seines fish."""
    recent = fishing[:, fishing.any(axis=0)][:, -RECENT_YEARS:]
    return recent.mean(axis=1) if recent.size else np.eye(len(fishing))[SEINE]
