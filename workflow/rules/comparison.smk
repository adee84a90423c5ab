# What each run cost, and how the algorithms compare.

command = commands.of("compare_algorithms", layout.RUNS)


rule compare_algorithms:
    """Tabulate each run's cost, and compare each algorithm with the reference."""
    name:
        rule_name("compare_algorithms", plan.experiments)
    input:
        run_files=files.all_runs,
        instances=files.all_instances,
        stamp=command.stamp,
    output:
        runs=layout.RUNS,
        progress=layout.PROGRESS,
        timing=layout.TIMING,
        comparison=layout.COMPARISON,
    log:
        "logs/compare_algorithms/{experiment}.log",
    wildcard_constraints:
        experiment=one_of(COMPARED),
    conda:
        environments.light
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs compare_algorithms --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("typeset_comparison", layout.COMPARISON_TEX)


rule typeset_comparison:
    """Write the comparison as a LaTeX table."""
    name:
        rule_name("typeset_comparison", plan.experiments)
    input:
        comparison=layout.COMPARISON,
        stamp=command.stamp,
    output:
        tex=layout.COMPARISON_TEX,
    log:
        "logs/typeset_comparison/{experiment}.log",
    wildcard_constraints:
        experiment=one_of(COMPARED),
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
        "{params.python} -P -m weaksub.pipeline.jobs typeset_comparison --log {log:q}"
        " {params.flags} --signature {params.signature}"
