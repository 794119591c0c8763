"""Sets the results beside the printed ones. It is the last step before the report, and no other does so."""

from herring.diagnostics.tables import PROFILE_LIMITS
from herring.stock.tables import AGES, CATCH

COMPARED_STEPS = ("gather", "summarise", "advice", "advice_checks", "productivity", "mortality")


rule published:
    input:
        needs(
            "published",
            paths(*(table for step in COMPARED_STEPS for table in catalogue.written_by(step))),
            [*files_of(plan.published), *paths(CATCH, AGES, PROFILE_LIMITS)] if plan.published else [],
        ),
    output:
        outputs("published"),
    log:
        LOGS / "published.log",
    params:
        settings=settings("regions", "model", "advice", "biology"),
    localrule: True
    run:
        run_step(rule, wildcards, log)
