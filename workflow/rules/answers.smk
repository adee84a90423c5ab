# For a problem that declares them: cross-validation, a certificate, and an answer about the best set.


command = commands.of("validate_run", layout.HELD_OUT)


rule validate_run:
    """Repeat one run in each fold, and score its sets on the held-out data."""
    input:
        instance=files.instance,
        option_files=own_files.of_options,
        stamp=command.stamp,
    output:
        held_out=layout.HELD_OUT,
    log:
        "logs/validate_run/{experiment}/{point}/{algorithm}/{seed}.log",
    conda:
        environments.for_running
    resources:
        mem_mb=needs.memory,
        runtime=lambda wildcards: 5 * needs.run_minutes(wildcards),
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs validate_run --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("certify_best", layout.PROOF)


rule certify_best:
    """Prove an upper bound on an instance's optimum, by a short branch and bound."""
    input:
        instance=files.instance,
        stamp=command.stamp,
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
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs certify_best --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("select_best", layout.SELECTION)


rule select_best:
    """Find the best run at each setting, and write the problem's answer about its set."""
    input:
        trace=layout.TRACE,
        runs=files.all_runs,
        instances=files.all_instances,
        held_out=files.held_out,
        proofs=files.proofs,
        stamp=command.stamp,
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
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs select_best --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("write_answer_table", layout.ANSWER_TABLE)


rule write_answer_table:
    """Write one further table of an answer, such as the best set's coefficients."""
    name:
        rule_name("write_answer_table", plan.experiments)
    input:
        tables=layout.ANSWER_TABLES,
        stamp=command.stamp,
    output:
        table=layout.ANSWER_TABLE,
    log:
        "logs/write_answer_table/{experiment}/{answer_table}.log",
    wildcard_constraints:
        experiment=rf"(?!{COST_TABLE})({one_of(plan.experiments)})",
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
        "{params.python} -P -m weaksub.pipeline.jobs write_answer_table --log {log:q}"
        " {params.flags} --signature {params.signature}"
