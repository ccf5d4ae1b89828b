# What `textdsge estimate` lays over the `paper` preset.
targets: [corpus, topics, posterior, report]

topics:
  seeds: 2

posterior:
  mode_starts: 4
  chains: 2
  draws: 250
  warmup: 1000
  thin: 6
  core_warmup: 500
  core_thin: 2
  until_converged: true
  longest: 40
