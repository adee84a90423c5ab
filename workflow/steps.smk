# The steps of the weaksub workflow. Data moves one way: source, instance, run, table, figure.
#
# Every rule runs one command of `python -m weaksub.pipeline.jobs`. Its input and params functions
# come from the objects that rules/common.smk makes from the config.

from snakemake.utils import min_version

min_version("9.27")


report: "report/workflow.rst"


include: "rules/common.smk"
include: "rules/data.smk"
include: "rules/runs.smk"
include: "rules/tables.smk"
include: "rules/comparison.smk"
include: "rules/published.smk"
include: "rules/answers.smk"
include: "rules/figures.smk"
include: "rules/provenance.smk"
include: "rules/targets.smk"
