# What `textdsge estimate` lays over the `paper` preset.
targets: [corpus, topics, posterior, report]

topics:
  seeds: 2

posterior:
  factors: auto
  until_converged: true
