# What `textdsge estimate` lays over the `paper` preset.
targets: [corpus, topics, posterior, report]

topics:
  seeds: 2

posterior:
  until_converged: true
