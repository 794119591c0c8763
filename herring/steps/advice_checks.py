"""Advice from the other fits: across the weight grid, under each scenario, and from each peel."""

from functools import cache

from herring.advice import checks, trawl
from herring.advice.tables import Row, beside, typed
from herring.config.plan import FitKey
from herring.published.advice_printed import printed_trawl_forecasts, read_printed
from herring.steps.advice_basis import Basis
from herring.steps.job import Job

TABLE_4_1_YEAR = 2003


def run(job: Job) -> None:
    config, basis, fit_of = job.config, Basis(job.config), cache(job.fit)

    def line(key: FitKey) -> Row:
        fit = fit_of(key)
        row = checks.one_line(basis.advise(fit, key.peel)) | key._asdict()
        row["forecast_from_age_1_t"] = None if fit.stock is None else fit.stock.forecast.from_age_1_t
        return row | {"is_base": key == config.key(key.region)}

    grid, scenarios, peels, retrospective = [], [], [], []
    for region in config.regions:
        base = config.key(region)
        grid += [line(base._replace(spawn_weight=s, catch_weight=c)) for s, c in config.weight_pairs]
        scenarios += [line(config.key(region, scenario=name)) for name in config.models]
        keys = [config.key(region, peel) for peel in config.peels if peel]
        peels += [row | checks.what_followed(fit_of(base), row["year"]) for row in map(line, keys)]
        for calibration, survey in basis.surveys[region].items():
            rows = trawl.retrospective(fit_of(base), {key.peel: fit_of(key) for key in keys}, survey)
            retrospective += [row | basis.label(calibration) for row in rows]

    job.write("advice_grid", checks.beside_base(grid))
    job.write("advice_scenarios", checks.beside_base(scenarios))
    table_4_1 = read_printed(config.published, "forecast_check_2003").assign(year=TABLE_4_1_YEAR)
    job.write("forecast_peels", beside(checks.peel_table(peels), table_4_1, ["region", "year"]))
    as_printed = printed_trawl_forecasts(config.published)
    job.write(
        "trawl_retrospective",
        beside(typed(retrospective, trawl.RETROSPECTIVE), as_printed, ["region", "year"]),
    )
