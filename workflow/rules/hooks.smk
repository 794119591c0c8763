"""Says what happens before the first job and after the last. Slurm jobs run none of these hooks."""

import atexit

from snakemake.logging import logger

from herring.engine.internals import adjust
from herring.engine.slurm.check import check_slurm
from herring.files.parquet import remove_scratch_files
from herring.steps.console import closing_summary, evaluation_summary
from herring.text import escape_unprintable

escape_unprintable()


onstart:
    try:
        driver.start()
    except InputError as error:
        refuse(error)
    try:
        check_slurm(workflow)
    except InputError as error:
        print(f"herring: {error}", file=sys.stderr)
        sys.exit(2)
    adjust(workflow, logger)


onsuccess:
    remove_scratch_files(plan.folder)  # A job that was killed and then retried may have left one.
    targets = {job.rule.name for job in workflow.dag.targetjobs}
    summaries = []
    if stale := driver.left_stale():
        summaries.append(
            f"Warning: this run did not renew {', '.join(stale)}, so the results are still out of date and their "
            "advice must not be used. Run again without `--touch` or any option that leaves out jobs."
        )
    if "all" in targets and not stale:
        summaries.append(closing_summary(plan, quotes_evaluation=driver.evaluation_is_current))
    if "evaluate" in targets and not stale:
        reported = any(job.rule.name == "report" for job in workflow.dag.jobs)
        summaries.append(evaluation_summary(plan, reported=reported))
    if summaries:
        # It is printed at exit, so that it follows Snakemake's own last lines.
        atexit.register(print, "\n".join(summaries))


onerror:
    logger.error(
        f"The run did not finish. Run again to resume: finished jobs are kept. Each job's log is in {LOGS}.",
        extra={"run_failed": True, "stopped": driver.workers.stopped},
    )
