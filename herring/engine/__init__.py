"""What drives Snakemake: deciding which jobs must run, running them, the console, and Slurm."""
