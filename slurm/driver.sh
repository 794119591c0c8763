#!/bin/sh
# Runs Snakemake itself as a Slurm job, for sites that end long processes on login nodes.
# From the assessment's folder, with herring's environment active:
#   sbatch [--account=A --partition=P] slurm/driver.sh [Snakemake's arguments]
# The time must cover the whole run, with its waits in the queue.
# `scancel --batch --signal=INT JOBID` stops it and its jobs.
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
