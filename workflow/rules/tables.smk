use rule _job as collect_runs with:
    input:
        runs=plan.runs,
        paths=plan.paths,
        instances=plan.all_prepared,
    output:
        trace=report(
            layout.TRACE,
            caption="../report/trace.rst",
            category="3 Traces",
            labels={"experiment": "{experiment}"},
        ),
        summary=layout.SUMMARY,
        ties=layout.TIES,
    log:
        "logs/collect_runs/{experiment}.log",
    params:
        job=plan.collect,


use rule _job as select_best with:
    input:
        trace=layout.TRACE,
        instances=plan.all_prepared,
    output:
        csv=layout.SELECTION,
    log:
        "logs/select_best/{experiment}.log",
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        job=plan.select,


use rule _job as evaluate_runs with:
    input:
        runs=plan.runs,
        instances=plan.all_prepared,
    output:
        csv=layout.EVALUATION,
    log:
        "logs/evaluate_runs/{experiment}.log",
    resources:
        mem_mb=4000,
        runtime=60,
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


use rule _job as join_summaries with:
    input:
        summaries=of_each(layout.SUMMARY),
    output:
        csv=f"{SHARED}/summary.csv",
    log:
        "logs/join_summaries.log",
    params:
        job=lambda w: job("summarize", order=targets.experiments),


use rule _job as judge_claims with:
    input:
        traces=of_each([layout.TRACE, layout.SUMMARY, layout.TIES]),
    output:
        csv=f"{SHARED}/claims.csv",
    log:
        "logs/judge_claims.log",
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        job=lambda w: plan.claims(targets.experiments),
