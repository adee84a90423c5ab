"""What the rules in workflow/ ask of Python while Snakemake plans."""
