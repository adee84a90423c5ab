# The self-check: our own experiments are compared with the values that we published.


command = commands.of("compare_published", layout.REPRODUCED)


rule compare_published:
    """Compare each algorithm's final values in one experiment with our published ones."""
    name:
        rule_name("compare_published", plan.experiments)
    input:
        trace=layout.TRACE,
        instances=files.all_instances,
        weights=files.all_weights,
        stamp=command.stamp,
    output:
        reproduced=layout.REPRODUCED,
    log:
        "logs/compare_published/{experiment}.log",
    conda:
        environments.light
    resources:
        mem_mb=lambda wildcards: 1000 + needs.largest_memory(wildcards),
        runtime=10,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs compare_published --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of(
    "join_tables", f"{SHARED}/reproduced.csv", pattern=layout.REPRODUCED, columns=REPRODUCED_COLUMNS
)


rule join_reproduced:
    """Join the comparisons of all experiments."""
    name:
        rule_name("join_reproduced", plan.experiments)
    input:
        tables=reproduced_tables,
        stamp=command.stamp,
    output:
        joined=f"{SHARED}/reproduced.csv",
    log:
        "logs/join_reproduced.log",
    conda:
        environments.light
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs join_tables --log {log:q}"
        " {params.flags} --signature {params.signature}"
