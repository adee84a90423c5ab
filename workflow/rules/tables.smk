use rule _job as collect_runs with:
    input:
        runs=plan.runs,
        paths=plan.paths,
        proofs=plan.proofs,
        instances=plan.all_prepared,
    output:
        trace=report(
            layout.TRACE,
            caption="../report/trace.rst",
            category="3 Traces",
            labels=lambda w: {"experiment": page.marked(w.experiment, layout.TRACE.format(**w))},
        ),
        summary=layout.SUMMARY,
        ties=layout.TIES,
    log:
        "logs/collect_runs/{experiment}.log",
    params:
        job=plan.collect,


use rule _job as evaluate_runs with:
    input:
        runs=plan.runs,
        folds=plan.folds,
        instances=plan.all_prepared,
    output:
        csv=layout.EVALUATION,
    log:
        "logs/evaluate_runs/{experiment}.log",
    resources:
        mem_mb=lambda w: 1000 + most(w, "mem_mb"),
        runtime=lambda w: 60 + most(w, "run_minutes"),
    params:
        job=plan.evaluate,


use rule _job as average_instances with:
    input:
        summary=layout.SUMMARY,
    output:
        csv=layout.AVERAGE,
    log:
        "logs/average_instances/{experiment}.log",
    params:
        job=plan.average,


use rule _job as judge_claims with:
    input:
        tables=[layout.TRACE, layout.SUMMARY, layout.TIES],
    output:
        csv=layout.CLAIMS,
    log:
        "logs/judge_claims/{experiment}.log",
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        job=plan.claims,


use rule _job as join_summaries with:
    input:
        summaries=of_each(layout.SUMMARY),
    output:
        csv=f"{SHARED}/summary.csv",
    log:
        "logs/join_summaries.log",
    params:
        job=lambda w: shared.join(
            plan, targets.experiments, layout.SUMMARY, targets.of_each(layout.SUMMARY)
        ),


use rule _job as join_claims with:
    input:
        claims=short_errors()(lambda w: targets.judged()),
    output:
        csv=update(f"{SHARED}/claims.csv"),
    log:
        "logs/join_claims.log",
    params:
        job=lambda w: shared.join(
            plan, targets.experiments, layout.CLAIMS, targets.judged(), CLAIM_COLUMNS
        ),
