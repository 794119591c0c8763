# Snakemake reads this on every run, local or on Slurm. Its keys override those of `--profile`.
scheduler: greedy        # the default solves an integer program for each batch of jobs, which costs more than a fit
logger: [herring]        # progress and a short account of failures; --verbose shows every notice
rerun-incomplete: true   # resume after a crash
keep-going: true
