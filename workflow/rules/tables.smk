# From runs to tidy tables: first each experiment's own, then those over all experiments.


command = commands.of("collect_runs", layout.TRACE)


rule collect_runs:
    """Gather an experiment's runs into its trace, its summary and greedy's ties."""
    input:
        runs=files.all_runs,
        proofs=files.proofs,
        instances=files.all_instances,
        stamp=command.stamp,
    output:
        trace=report(
            layout.TRACE,
            caption="../report/trace.rst",
            category="3 Traces",
            labels=labels.trace_labels,
        ),
        summary=layout.SUMMARY,
        ties=layout.TIES,
    log:
        "logs/collect_runs/{experiment}.log",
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
        "{params.python} -P -m weaksub.pipeline.jobs collect_runs --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("evaluate_runs", layout.EVALUATION)


rule evaluate_runs:
    """Score each run's final set on measures that no algorithm maximized."""
    input:
        runs=files.all_runs,
        held_out=files.held_out,
        instances=files.all_instances,
        stamp=command.stamp,
    output:
        evaluation=layout.EVALUATION,
    log:
        "logs/evaluate_runs/{experiment}.log",
    conda:
        environments.for_evaluating
    resources:
        mem_mb=lambda wildcards: 1000 + needs.largest_memory(wildcards),
        runtime=lambda wildcards: 60 + needs.longest_run_minutes(wildcards),
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs evaluate_runs --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("average_instances", layout.AVERAGE)


rule average_instances:
    """Average an experiment's summary over its instances."""
    input:
        summary=layout.SUMMARY,
        stamp=command.stamp,
    output:
        average=layout.AVERAGE,
    log:
        "logs/average_instances/{experiment}.log",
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
        "{params.python} -P -m weaksub.pipeline.jobs average_instances --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("judge_claims", layout.CLAIMS)


rule judge_claims:
    """Give a verdict, with a 95% interval, on each claim about an experiment."""
    input:
        trace=layout.TRACE,
        summary=layout.SUMMARY,
        ties=layout.TIES,
        stamp=command.stamp,
    output:
        claims=layout.CLAIMS,
    log:
        "logs/judge_claims/{experiment}.log",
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
        "{params.python} -P -m weaksub.pipeline.jobs judge_claims --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("join_tables", f"{SHARED}/summary.csv", pattern=layout.SUMMARY, columns=[])


rule join_summaries:
    """Join the summaries of all experiments."""
    input:
        tables=of_each_experiment(layout.SUMMARY),
        stamp=command.stamp,
    output:
        joined=f"{SHARED}/summary.csv",
    log:
        "logs/join_summaries.log",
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


command = commands.of(
    "join_tables", f"{SHARED}/claims.csv", pattern=layout.CLAIMS, columns=CLAIM_COLUMNS
)


rule join_claims:
    """Join the claims of all experiments. It reads its earlier output, for version 1's rows."""
    input:
        tables=claims_tables,
        stamp=command.stamp,
    output:
        joined=update(f"{SHARED}/claims.csv"),
    log:
        "logs/join_claims.log",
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
