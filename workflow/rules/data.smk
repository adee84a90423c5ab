use rule _job as fetch_source with:
    output:
        receipt=layout.RECEIPT,
    log:
        "logs/fetch_source/{source}.log",
    localrule: True
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        job=plan.fetch_source,


use rule _job as fetch_model with:
    output:
        weights=update(layout.WEIGHTS),
    log:
        "logs/fetch_model/{model}.log",
    localrule: True
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        job=plan.fetch_model,


use rule _job as prepare_instance with:
    input:
        unpack(plan.fetched),
    output:
        instance=layout.INSTANCE,
        facts=layout.FACTS,
    log:
        "logs/prepare_instance/{experiment}/{point}.log",
    resources:
        mem_mb=lambda w: needs(w).mem_mb,
        runtime=lambda w: needs(w).prepare_minutes,
    params:
        job=plan.prepare,
