# Real data and the paper's own samplers, at the paper's lengths. This needs a cluster.
preset: paper-exact

corpus:
  staff_outlook: true

topics:
  engine: gibbs
  burn_in: 15000
  sweeps: 5000
  thin: 50
