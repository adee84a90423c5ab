use rule _job as validate_run with:
    input:
        plan.prepared,
    output:
        json=layout.FOLDS,
    log:
        "logs/validate_run/{experiment}/{point}/{algorithm}/{seed}.log",
    wildcard_constraints:
        algorithm=r"[^/]+",
    resources:
        mem_mb=lambda w: needs(w).mem_mb,
        runtime=lambda w: 5 * needs(w).run_minutes,
    params:
        job=plan.validate,


use rule _job as certify_best with:
    input:
        plan.prepared,
    output:
        json=layout.PROOF,
    log:
        "logs/certify_best/{experiment}/{point}.log",
    resources:
        mem_mb=lambda w: needs(w).mem_mb,
        runtime=lambda w: needs(w).run_minutes,
    params:
        job=lambda w: job(
            "certify", plan.experiments[w.experiment].module, prepared=plan.prepared(w)[0]
        ),


use rule _job as select_best with:
    input:
        tables=[layout.TRACE, layout.SUMMARY],
        instances=plan.all_prepared,
        folds=plan.folds,
        proofs=plan.proofs,
    output:
        *layout.SELECTED,
    log:
        "logs/select_best/{experiment}.log",
    resources:
        mem_mb=lambda w: most(w, "mem_mb"),
        runtime=lambda w: most(w, "run_minutes"),
    params:
        job=plan.select,
