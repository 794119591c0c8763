"""Before the first job and after the last. Jobs on a cluster run neither, so the imports wait until here."""

import atexit

from snakemake.logging import logger


onstart:
    from herring.files.parquet import remove_scratch_files
    from herring.engine.internals import adjust
    from herring.engine.slurm.check import check_slurm

    start_or_refuse()
    try:
        check_slurm(workflow)
    except InputError as error:
        print(f"herring: {error}", file=sys.stderr)
        sys.exit(2)
    remove_scratch_files(plan.folder)
    adjust(workflow, logger)


onsuccess:
    from herring.steps.console import closing_summary, evaluation_summary

    targets = {job.rule.name for job in workflow.dag.targetjobs}
    summaries = [closing_summary(plan, quotes_evaluation=driver.quotes_evaluation)] if "all" in targets else []
    if "evaluate" in targets:
        reported = any(job.rule.name == "report" for job in workflow.dag.jobs)
        summaries.append(evaluation_summary(plan, reported=reported))
    if summaries:
        # At exit, so that it follows Snakemake's own last lines.
        atexit.register(print, "\n".join(summaries))


onerror:
    logger.error(
        f"The run did not finish. Run again to resume: finished jobs are kept. Each job's log is in {LOGS}.",
        extra={"run_failed": True},
    )
