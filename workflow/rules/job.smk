# Every rule is this one, with files and params of its own.
rule _job:
    log:
        "logs/job.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "weaksub_job {output:q} <<< {params.job:q} > {log:q} 2>&1"
