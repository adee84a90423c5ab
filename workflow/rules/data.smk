# From public sources and the user's files to instances.


command = commands.of("fetch_source", layout.RECEIPT)


rule fetch_source:
    """Download a public data set into data/, or make a labelled stand-in for it."""
    input:
        stamp=command.stamp,
    output:
        receipt=layout.RECEIPT,
    log:
        "logs/fetch_source/{source}.log",
    localrule: True  # The nodes of a cluster may have no network.
    conda:
        environments.light
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs fetch_source --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("fetch_model", layout.WEIGHTS)


rule fetch_model:
    """Download a pretrained network. A file that is there already is kept."""
    input:
        stamp=command.stamp,
    output:
        weights=update(layout.WEIGHTS),
    log:
        "logs/fetch_model/{model}.log",
    localrule: True  # The nodes of a cluster may have no network.
    conda:
        environments.network
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs fetch_model --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("download_file", layout.DOWNLOAD)


rule download_file:
    """Download an input that the config gives as a URL. It is fetched once, and then kept."""
    name:
        rule_name("download_file", plan.experiments)
    input:
        stamp=command.stamp,
    output:
        file=layout.DOWNLOAD,
    log:
        "logs/download_file/{download}.log",
    localrule: True  # The nodes of a cluster may have no network.
    conda:
        environments.light
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs download_file --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("prepare_instance", layout.INSTANCE)


rule prepare_instance:
    """Turn one setting of an experiment into an objective and a matroid."""
    input:
        own_files=own_files.of_problem,
        downloads=files.downloads,
        receipt=files.receipt,
        weights=files.weights,
        stamp=command.stamp,
    output:
        instance=layout.INSTANCE,
        facts=layout.FACTS,
    log:
        "logs/prepare_instance/{experiment}/{point}.log",
    conda:
        environments.for_preparing
    resources:
        mem_mb=needs.memory,
        runtime=needs.prepare_minutes,
    params:
        python=PYTHON,
        flags=command.flags,
        signature=command.signature,
    shell:
        "{params.python} -P -m weaksub.pipeline.jobs prepare_instance --log {log:q}"
        " {params.flags} --signature {params.signature}"
