# The main model with FOMC minutes, and forecasts from the latest quarter. See docs/own-data.md.
preset: paper
out_dir: ../results/minutes
targets: [corpus, topics, posterior, forecast, today, report]

data:
  start: 1993Q1  # the first minutes
  end: 2025Q4  # the quarter to forecast from
  ragged_edge: true
  gaps: [2020Q1, 2020Q2, 2020Q3, 2020Q4]  # Delete this line to keep the pandemic in.

blocks:
  minutes:
    documents: fomc_minutes
    topics: 20
    learn_until: 2019Q4  # before the first origin

forecast:
  first_origin: 2021Q1
  effort: {}
