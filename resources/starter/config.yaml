# Paths start from this file. The `paper` preset gives every setting that is not here.
preset: paper
out_dir: results
model: model.mod

data:
  observables: simulated_observables.csv
  simulated: true  # Delete this line once the data are real.

# Each block is estimated, and forecast, against the model without one.
blocks:
  reports:
    documents: simulated_documents
    topics: 4
  survey:
    series: simulated_survey.csv

# The blocks have common factors of their own, and the data decide whether they are linked to the shocks.
posterior:
  factors: auto
  placebos: 0  # Ask for 5, say, to see how far series without news move the estimates.

# Short runs, for a small model. The posterior's chains run until they have converged.
topics:
  seeds: 2
forecast:
  first_warmup: 500
  draws: 40
  thin: 3
