# The algorithms: one job for each instance, algorithm and seed.


command = commands.of("run_algorithm", layout.RUN)


rule run_algorithm:
    """Run one algorithm with one seed, and record the value after each step."""
    input:
        instance=files.instance,
        option_files=own_files.of_options,
        stamp=command.stamp,
    output:
        steps=layout.RUN,
        details=layout.RUN_DETAILS,
    log:
        "logs/run_algorithm/{experiment}/{point}/{algorithm}/{seed}.log",
    group:
        needs.run_group
    conda:
        environments.for_running
    resources:
        mem_mb=needs.memory,
        runtime=needs.run_minutes,
        lanes=1,  # With the Slurm profile, the runs of a group take turns on one CPU.
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs run_algorithm --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("audit_theory", layout.THEORY)


rule audit_theory:
    """Check RRG's guarantees exactly, on many small instances."""
    input:
        stamp=command.stamp,
    output:
        table=layout.THEORY,
        worst=layout.THEORY_WORST,
    log:
        "logs/audit_theory.log",
    conda:
        environments.light
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs audit_theory --log {log:q}"
        " {params.flags} --signature {params.signature}"
