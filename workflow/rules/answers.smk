# For a problem that declares them: cross-validation, a certificate, and an answer about the best set.


rule validate_run:
    """Repeat one run in each fold, and score its sets on the held-out data."""
    input:
        instance=files.instance,
        option_files=own_files.of_options,
    output:
        held_out=layout.HELD_OUT,
    log:
        "logs/validate_run/{experiment}/{point}/{algorithm}/{seed}.log",
    wildcard_constraints:
        algorithm=r"[^/]+",  # Greedy too.
    conda:
        environments.for_running
    resources:
        mem_mb=needs.memory,
        runtime=lambda wildcards: 5 * needs.run_minutes(wildcards),
    params:
        python=PYTHON,
        args=arguments.validate_run,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs validate_run --log {log:q}"
        " --instance {input.instance:q}"
        " --cross-validation {params.args[cross_validation]}"
        " --algorithm {params.args[algorithm]}"
        " --seed {wildcards.seed:q}"
        " --options {params.args[options]}"
        " --stream {params.args[stream]}"
        " --output {output.held_out:q}"
        " --signature {params.args[signature]}"


rule certify_best:
    """Prove an upper bound on an instance's optimum, by a short branch and bound."""
    input:
        instance=files.instance,
    output:
        proof=layout.PROOF,
    log:
        "logs/certify_best/{experiment}/{point}.log",
    conda:
        environments.for_running
    resources:
        mem_mb=needs.memory,
        runtime=needs.run_minutes,
    params:
        python=PYTHON,
        args=arguments.certify_best,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs certify_best --log {log:q}"
        " --instance {input.instance:q}"
        " --output {output.proof:q}"
        " --signature {params.args[signature]}"


rule select_best:
    """Find the best run at each setting, and write the problem's answer about its set."""
    input:
        trace=layout.TRACE,
        summary=layout.SUMMARY,
        instances=files.all_instances,
        held_out=files.held_out,
        proofs=files.proofs,
    output:
        selection=layout.SELECTION,
        words=layout.ANSWER,
        tables=layout.ANSWER_TABLES,
    log:
        "logs/select_best/{experiment}.log",
    conda:
        environments.for_evaluating
    resources:
        mem_mb=needs.largest_memory,
        runtime=needs.longest_run_minutes,
    params:
        python=PYTHON,
        args=arguments.select_best,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs select_best --log {log:q}"
        " --answer {params.args[answer]}"
        " --trace {input.trace:q}"
        " --summary {input.summary:q}"
        " --grid {params.args[grid]}"
        " --preferred {params.args[preferred]}"
        " --certified {params.args[certified]}"
        " --cross-validated {params.args[cross_validated]}"
        " --selection {output.selection:q}"
        " --words {output.words:q}"
        " --tables {output.tables:q}"
        " --signature {params.args[signature]}"


rule write_answer_table:
    """Write one further table of an answer, such as the best set's coefficients."""
    input:
        tables=layout.ANSWER_TABLES,
    output:
        table=layout.ANSWER_TABLE,
    log:
        "logs/write_answer_table/{experiment}/{answer_table}.log",
    conda:
        environments.light
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        python=PYTHON,
        args=arguments.write_answer_table,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs write_answer_table --log {log:q}"
        " --tables {input.tables:q}"
        " --name {wildcards.answer_table:q}"
        " --columns {params.args[columns]}"
        " --output {output.table:q}"
        " --signature {params.args[signature]}"
