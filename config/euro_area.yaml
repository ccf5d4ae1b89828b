# The main model on euro-area data, with the ECB's press conferences as text. See docs/euro-area.md.
preset: paper
out_dir: ../results/euro_area
targets: [corpus, topics, posterior, today, report]

data:
  observables: raw:ecb/EA_SW_rawdata.csv  # raw: is the folder that --data names, or else data/
  start: 1995Q2  # a few years before the euro
  end: 2019Q4
  formulas:
    inflation: diff(log(defgdp))
    interest_rate: log(1 + shortrate / 400)
    wage_growth: diff(log(wage / hours / defgdp))
    output_growth: diff(log(gdp / pop))
    hours: demean(log(hours / pop))
    investment_price_growth: diff(log(definves / defconso))

blocks:
  press_conferences:
    documents: raw:ecb/press_conferences
    topics: 10

posterior:
  factors: auto
