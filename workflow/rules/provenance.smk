# Records of what the results were made from: the config, the inputs, the code and the packages.


command = commands.of("record_experiment", layout.PROVENANCE)


rule record_experiment:
    """Record what one experiment's results were made from."""
    input:
        trace=layout.TRACE,
        instances=files.all_instances,
        stamp=command.stamp,
    output:
        record=report(
            layout.PROVENANCE,
            caption="../report/provenance.rst",
            category="4 Provenance",
            labels=labels.provenance_labels,
        ),
    log:
        "logs/record_experiment/{experiment}.log",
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
        "{params.python} -P -m weaksub.pipeline.jobs record_experiment --log {log:q}"
        " {params.flags} --signature {params.signature}"


command = commands.of("record_provenance", f"{SHARED}/provenance.json")


rule record_provenance:
    """Merge the experiments' records, and add the top level of the config."""
    input:
        records=of_each_experiment(layout.PROVENANCE),
        stamp=command.stamp,
    output:
        record=report(
            f"{SHARED}/provenance.json",
            caption="../report/provenance.rst",
            category="4 Provenance",
            labels=labels.provenance_labels,
        ),
    log:
        "logs/record_provenance.log",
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
        "{params.python} -P -m weaksub.pipeline.jobs record_provenance --log {log:q}"
        " {params.flags} --signature {params.signature}"
