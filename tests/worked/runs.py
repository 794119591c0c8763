"""Small assessments taken through the steps. The worked cases read only the tables that these write."""

import herring
from herring.steps import (
    advice,
    advice_checks,
    diagnose,
    posterior,
    productivity,
    review,
    risks,
    skill,
    status,
    summarise,
    warnings,
)
from herring.steps.console import closing_summary
from herring.steps.job import Job
from tests.support import small_results

BASE = "scenario == 'base' and spawn_weight == 100 and catch_weight == 100"
QUICK = {
    "diagnostics": {"jitter_starts": 3, "self_test_replicates": 3},
    "posterior": {"draws": 0},
    "biology": {"replicates": 100},
}
AFTER_SAMPLING = summarise, skill, status, advice, advice_checks, productivity, review, risks, warnings


class Run:
    """An assessment with `changes` to its config keys. `printed` is the summary that ends it."""

    def __init__(self, folder, **changes):
        self.job = job = small_results(folder, **QUICK | changes)
        self.folder = folder / "results"
        for region in changes["regions"]:
            diagnose.run(Job(job.config, region=region))
            posterior.run(Job(job.config, region=region))
        for step in AFTER_SAMPLING:
            step.run(job)
        self.printed = closing_summary(job.config)

    def review(self):
        review.run(self.job)

    def table(self, name, region=None):
        """The comparison with print is not run, so a table that it would complete is read as a draft."""
        results = herring.open_results(self.folder)
        table = results[name] if name in results else herring.open_results(self.folder / "parts")[name]
        return table if region is None else table[table.region == region].reset_index(drop=True)

    def base(self, name, region):
        """The rows of the base model and weights, at every peel."""
        return self.table(name, region).query(BASE)

    def series(self, region, peel=0):
        return self.base("series", region).query(f"peel == {peel}").set_index("year")

    def by_age(self, region, column):
        return self.table("at_age", region).pivot(index="year", columns="age", values=column)

    def catch_t(self, region):
        """By year and fishery."""
        catch = self.table("inputs/catch", region)
        return catch.pivot(index="year", columns="fishery", values="catch_t").fillna(0)

    def checks(self, region):
        return self.table("diagnostics", region).set_index("check")


def warned_advice(folder, **changes):
    """Return the results of a run with no peels, draws or diagnostics, as far as its advice and warnings."""
    job = small_results(folder, **QUICK | {"peels": [0]} | changes)
    for region in job.config.regions:
        for step in ("diagnose", "posterior"):
            diagnose.write_parts(Job(job.config, region=region), step, lambda *_: {})
    for step in AFTER_SAMPLING:
        if step is not review:
            step.run(job)
    return herring.open_results(job.config.folder)
