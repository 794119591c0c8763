"""A reconstruction by year and age, as a table."""

import numpy as np
import pandas as pd

from herring.models.reconstruction import Reconstruction


def at_age(stock: Reconstruction) -> pd.DataFrame:
    """`numbers_millions` is T, all fish at the start of the season. Age 1 is 1+ and age 9 is 9++."""
    year, age = np.indices(stock.numbers_millions.shape)
    fished = stock.data.catch_t[-1].any()
    columns = {
        "year": stock.data.years[year],
        "age": age + 1,
        "numbers_millions": stock.numbers_millions,
        "spawners_millions": stock.spawners_millions,
        "availability": stock.availability,
        "gillnet_selectivity": stock.selectivity if fished else np.full(age.shape, np.nan),
        "weight_g": stock.data.weight_g,
        "natural_mortality": stock.mortality_at_age[age],
    }
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
