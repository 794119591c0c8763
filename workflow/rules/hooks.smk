"""Before the first job and after the last. Jobs on a cluster run neither, so the imports wait until here."""

import atexit

from snakemake.logging import logger


def lighten_scheduling(scheduler):
    """Snakemake weighs every waiting job each time it schedules, and its limit on jobs per second adds a timer
    that schedules again every second, for each job finished. That would take more time than the fits do.
    """
    scheduler.job_rate_limiter = None
    scheduler.subsample = scheduler.subsample or 8 * workflow.cores


onstart:
    from herring.files.parquet import remove_scratch_files
    from herring.steps.console import show_progress
    from herring.steps.slurm.check import check_slurm

    start_or_refuse()
    try:
        check_slurm(workflow)
    except InputError as error:
        print(f"herring: {error}", file=sys.stderr)
        sys.exit(2)
    remove_scratch_files(plan.folder)
    if workflow.local_exec:
        lighten_scheduling(workflow.scheduler)
    if not workflow.output_settings.verbose:
        show_progress(logger)


onsuccess:
    from herring.steps.console import closing_summary

    if any(job.rule.name == "all" for job in workflow.dag.targetjobs):
        # At exit, so that it follows Snakemake's own last lines.
        atexit.register(print, closing_summary(plan))


onerror:
    atexit.register(print, f"Each job's log is in {LOGS}. Run again to resume: finished jobs are kept.", file=sys.stderr)
