# The same as workflow/Snakefile. Snakemake lets no included file set the default target.


include: "workflow/steps.smk"


rule all:
    """Build every experiment that the config runs, the theory, and the tables over them all."""
    default_target: IS_DEFAULT_TARGET
    input:
        files=files_of_all,
