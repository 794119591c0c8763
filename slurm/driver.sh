#!/bin/sh
# This script runs Snakemake itself as a Slurm job, for sites that end long processes on login nodes.
# Submit it from the assessment's folder, with herring's environment active:
#   sbatch [--account=A --partition=P] slurm/driver.sh [Snakemake's arguments]
# The run's jobs are charged to the same account, unless slurm/config.yaml names one. The partition is
# for the driver alone. Its time must cover the whole run, with the waits in the queue.
# `scancel JOBID` stops it: it cancels its jobs, keeps what they finished and unlocks the folder.
#SBATCH --job-name=herring
#SBATCH --output=herring-%j.log
#SBATCH --ntasks=1
#SBATCH --mem=2000
#SBATCH --time=4:00:00
#SBATCH --export=ALL
#SBATCH --no-requeue
# A minute before time is up, interrupt Snakemake, which then cancels its jobs and unlocks the folder.
#SBATCH --signal=B:INT@60

exec snakemake --profile slurm "$@"
