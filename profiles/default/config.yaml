# Snakemake reads this on every run, local or on Slurm. Its keys override those of `--profile`.
scheduler: greedy        # the default solves an integer program for each batch of jobs, which costs more than a fit
rerun-incomplete: true   # resume after a crash
keep-going: true
rerun-triggers: [mtime, params, input]  # herring hashes its own code, where Snakemake would go by a script's date
