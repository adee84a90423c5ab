# Each rule sets its own memory and time; `set-resources` here overrides them.
# Add your cluster's account or partition:
#   default-resources: {slurm_account: ..., slurm_partition: ...}
executor: slurm
jobs: 100
latency-wait: 60
group-components:
  short_runs: 32
# A group's runs take turns on one CPU, however many cores the login node has.
resources: {lanes: 1}
set-resource-scopes: {lanes: local}
