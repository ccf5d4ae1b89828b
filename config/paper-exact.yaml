# Real data and the paper's own samplers, at the paper's lengths. This needs a cluster.
preset: paper-exact

topics:
  engine: gibbs
  burn_in: 15000
  sweeps: 5000
  thin: 50

# 500,000 sweeps, of which the first tenth is discarded and every 500th of the rest is kept.
posterior:
  sampler: random_block
  draws: 900
  warmup: 50000
  thin: 500
  core_warmup: 50000
  core_thin: 500
  until_converged: false

forecast:
  replicates: 4
  more_replicates: {}
  warm_start: false

robustness:
  placebos: 10
