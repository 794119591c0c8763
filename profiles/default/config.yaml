# Snakemake reads this on every run, local or on Slurm. Its keys override those of `--profile`.
scheduler: herring       # long jobs first; the default solves an integer program for each batch, which costs more than a fit
logger: [herring]        # progress and a short account of failures; --verbose shows every notice
rerun-incomplete: true   # resume after a crash
keep-going: true
rerun-triggers: [mtime, params, input]  # herring hashes its own code, where Snakemake would go by a script's date
