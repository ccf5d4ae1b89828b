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

# Short runs, for a small model. The posterior's chains run until they have converged.
topics:
  seeds: 2
forecast:
  first_warmup: 500
  draws: 40
  thin: 3
