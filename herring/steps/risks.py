"""What the advice risks, from the posterior, the peels and the other fits."""

from herring.diagnostics.verdicts.risks import advice_risks
from herring.diagnostics.verdicts.tables import ADVICE_RISKS
from herring.steps.job import Job


def run(job: Job) -> None:
    job.write(ADVICE_RISKS, advice_risks(job.config, job.read))
