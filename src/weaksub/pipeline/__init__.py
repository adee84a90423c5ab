"""From configs to files: planning the jobs, and what each job does."""
