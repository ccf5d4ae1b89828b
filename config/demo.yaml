# Simulated data and short samplers, through the same rules as the paper.
preset: demo
targets: [corpus, topics, posterior, forecast, report]

demo:
  simulate: true

topics:
  counts: [8]
  seeds: 2
  warm_sweeps: 100
  passes: 1

posterior:
  specs: [none, k8_both]
  sampler: hamiltonian
  mode_starts: 4
  chains: 2
  draws: 250
  warmup: 600
  thin: 8
  core_warmup: 600
  core_thin: 5
  until_converged: false

forecast:
  specs: [none, k8_both]
  first_origin: 2017Q1
  first_warmup: 600
  warmup: 25
  draws: 15
  thin: 3
  effort: {}
  more_replicates: {}
  cold_origins: []

robustness:
  chains: 1
  warmup: 400
  sweeps: 800
  placebo_sweeps: 400
  longest: 1
  tempering_sweeps: 1000
  forecast_effort: 1
