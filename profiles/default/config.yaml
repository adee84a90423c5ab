cores: all
keep-going: true # one failing experiment does not stop the others
rerun-incomplete: true # a killed run is finished by running again
scheduler: greedy # the ILP scheduler stalls on many equal jobs
logger: weaksub # --logger-weaksub-full shows Snakemake's own log
report-metadata: report.yaml
