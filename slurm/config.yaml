# snakemake --profile slurm. docs/slurm.md goes from a login node to results.
executor: slurm
default-resources:
  mem_mb: 1000
  runtime: 10
  # Without these two, Slurm's defaults for your user apply.
  # slurm_account: my-account
  # slurm_partition: my-partition

jobs: 100        # Slurm jobs in the queue at once
cores: 1         # each asks for one CPU, and runs the fits of one region and peel in turn
local-cores: 1   # for the light rules, which run where you start Snakemake
retries: 2       # each retry asks for more memory and time
latency-wait: 60 # seconds for a node's files to appear here

# All the fits of one region and peel go in one Slurm job, up to this many.
group-components: ["fits_{region}_{peel}=500"]

# With sacct, the plugin's default, a job cancelled by hand is never noticed and the run hangs.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
seconds-between-status-checks: 10
slurm-no-requeue: true  # Snakemake does the retrying
