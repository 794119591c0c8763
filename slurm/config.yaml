# These settings apply to `snakemake --profile slurm` and `sbatch slurm/driver.sh`. docs/slurm.md explains them.
executor: herring  # submits with sbatch, and sizes each request from its work
default-resources:
  mem_mb: 1000     # for rules of your own
  runtime: 10
  # Without these two, Slurm's defaults for your user apply.
  # slurm_account: my-account
  # slurm_partition: my-partition
  # qos, reservation, clusters, constraint, gres, cpus_per_task and slurm_extra work here too.

# You can set a request yourself, in MB and minutes. A runtime for `fit` is for each fit.
# set-resources:
#   posterior: {mem_mb: 4000, runtime: 120}

jobs: 100        # Slurm jobs in the queue at once
cores: 1         # each asks for one CPU
local-cores: 1   # for the light rules, which run where you start Snakemake
retries: 2       # each retry asks for more memory and time
latency-wait: 60 # seconds for a node's files to appear here
seconds-between-status-checks: 10

# A region's fits share Slurm jobs, up to this many in each, as starting a job costs as much as 20 fits.
groups: ["fit=fits_{region}"]
group-components: ["fits_{region}=500"]
