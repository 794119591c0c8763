"""Running on Slurm: what each job asks for, the check before the first, and what became of each."""
