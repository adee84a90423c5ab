use rule _job as run_algorithm with:
    input:
        plan.prepared,
    output:
        csv=layout.RUN,
    log:
        "logs/run_algorithm/{experiment}/{point}/{algorithm}/{seed}.log",
    group:
        lambda w: "short_runs" if needs(w).short else None
    resources:
        mem_mb=lambda w: needs(w).mem_mb,
        runtime=lambda w: needs(w).run_minutes,
        lanes=1,
    params:
        job=plan.run,


use rule run_algorithm as run_greedy with:
    output:
        csv=layout.RUN.replace("{algorithm}/{seed}", "greedy/0"),
        paths=layout.PATHS,
    log:
        "logs/run_algorithm/{experiment}/{point}/greedy/0.log",
    params:
        job=plan.run_greedy,


use rule _job as audit_theory with:
    output:
        table="results/theory.csv",
        worst="results/theory_worst.csv",
    log:
        "logs/audit_theory.log",
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        job=lambda w: job("theory", **plan.config.theory.model_dump()),
