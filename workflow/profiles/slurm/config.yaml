# Submits each job to SLURM. docs/clusters.md says how to add your account and partition.
executor: slurm
jobs: 200

# One failed chain should not idle thousands of others.
keep-going: true

# A job that was preempted or ran out of time carries on from its checkpoint.
retries: 2

# Results can take a while to show on a network file system.
latency-wait: 120

# Under the output folder. The executor removes the log of a job that succeeds.
slurm-logdir: logs/slurm
