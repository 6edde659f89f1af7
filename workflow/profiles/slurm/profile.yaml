# Run the workflow on SLURM. docs/cluster.md says how to name your account and partition.
# Each rule sets its own memory and run time from the size of its job and the attempt.
executor: slurm
jobs: 100
retries: 2
# A job that fails for good need not stop the others.
keep-going: true
# Figures, tables and other small steps run where Snakemake does, usually on a login node.
local-cores: 2
# A shared file system may show a node's new files late.
latency-wait: 60
# Most jobs are short, and the plugin lengthens the interval while none ends.
slurm-init-seconds-before-status-checks: 20
