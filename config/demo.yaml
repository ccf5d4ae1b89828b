# Simulated data and short samplers, through the same rules as the paper.
preset: demo

demo:
  simulate: true

topics:
  counts: [8]
  seeds: 2
  warm_sweeps: 100
  passes: 1
