use rule _job as record_experiment with:
    input:
        trace=layout.TRACE,
    output:
        json=report(
            layout.PROVENANCE,
            caption="../report/provenance.rst",
            category="4 Provenance",
            labels=lambda w: {"of": page.marked(w.experiment, layout.PROVENANCE.format(**w))},
        ),
    log:
        "logs/record_experiment/{experiment}.log",
    params:
        job=lambda w: record(plan, [w.experiment]),


use rule _job as record_provenance with:
    input:
        traces=of_each(layout.TRACE),
    output:
        json=report(
            f"{SHARED}/provenance.json",
            caption="../report/provenance.rst",
            category="4 Provenance",
            labels=lambda w: {"of": page.marked("all", f"{SHARED}/provenance.json")},
        ),
    log:
        "logs/record_provenance.log",
    params:
        job=lambda w: record(plan, targets.experiments, whole=True),
