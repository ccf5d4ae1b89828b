# Simulated data and short samplers, through the same rules as the paper.
preset: demo

demo:
  simulate: true

topics:
  counts: [8]
  seeds: 2
  warm_sweeps: 100
  passes: 1

posterior:
  specs: [none, k8_both]
  mode_starts: 4
  chains: 2
  draws: 250
  warmup: 2500
  thin: 24
  core_warmup: 1500
  core_thin: 10
