# The register of raw data. docs/sources.md explains it.
#
# folder    where a data folder keeps the source
# files     its files there: a name, and the key of its address. `*` stands for any name
# series    those that some study needs, where each has a file of its own
# addresses defaults, each of which `downloads.addresses.KEY` replaces. null: no stable address

fred:
  title: FRED economic data
  publisher: Federal Reserve Bank of St. Louis
  page: https://fred.stlouisfed.org/
  licence: >-
    FRED's terms of use (https://fred.stlouisfed.org/legal/). Each series' page states its own
    copyright; those of the BEA, the BLS and the Board are in the public domain, with citation
    requested.
  citation: >-
    Federal Reserve Bank of St. Louis. FRED, Federal Reserve Economic Data. Each series' page,
    https://fred.stlouisfed.org/series/ID, names the agency to credit.
  shape: A CSV file with a column of dates and a column headed by the series' ID.
  folder: fred
  files:
    "*.csv": fred
  series: [
    GDPDEF, FEDFUNDS, COMPRNFB, A939RX0Q048SBEA, PRS85006023, CE16OV, CNP16OV, PIRIC,
    NROU, GDPPOT, CPIAUCSL, PCECTPI, MICH, WTISPLC,
  ]
  addresses:
    fred: https://fred.stlouisfed.org/graph/fredgraph.csv
    alfred: https://alfred.stlouisfed.org/graph/alfredgraph.csv
    fred_api: https://api.stlouisfed.org/fred

alfred:
  title: ALFRED, the archive of FRED's vintages
  publisher: Federal Reserve Bank of St. Louis
  page: https://alfred.stlouisfed.org/
  licence: FRED's terms of use (https://fred.stlouisfed.org/legal/).
  citation: Federal Reserve Bank of St. Louis. ALFRED, Archival Federal Reserve Economic Data.
  shape: >-
    As a FRED file, for one series as it stood on one day, and named like FEDFUNDS_2019-12-31.csv.
    A header alone means that the archive begins later.
  folder: alfred
  files:
    "*.csv": alfred
  addresses:
    alfred: https://alfred.stlouisfed.org/graph/alfredgraph.csv

fred_md:
  title: Vintages of FRED-MD
  publisher: Federal Reserve Bank of St. Louis
  page: https://www.stlouisfed.org/research/economists/mccracken/fred-databases
  licence: The publisher's terms of use. Some series are third parties' copyright.
  citation: >-
    McCracken, Michael W., and Serena Ng. 2016. "FRED-MD: A Monthly Database for Macroeconomic
    Research." Journal of Business and Economic Statistics 34 (4): 574-589.
  shape: The publisher's monthly files stacked in one table, with a column named vintage.
  folder: fred_md
  files:
    vintages.csv: fred_md
  addresses:
    fred_md: null

fred_qd:
  title: FRED-QD
  publisher: Federal Reserve Bank of St. Louis
  page: https://www.stlouisfed.org/research/economists/mccracken/fred-databases
  licence: The publisher's terms of use. Some series are third parties' copyright.
  citation: >-
    McCracken, Michael W., and Serena Ng. 2021. "FRED-QD: A Quarterly Database for Macroeconomic
    Research." Federal Reserve Bank of St. Louis Review 103 (1): 1-44.
  shape: A CSV file with a row a quarter and a column a series, below two rows of metadata.
  folder: fred_qd
  files:
    current.csv: fred_qd
  addresses:
    fred_qd: https://www.stlouisfed.org/-/media/project/frbstl/stlouisfed/research/fred-md/quarterly/current.csv
    fred_qd_page: https://www.stlouisfed.org/research/economists/mccracken/fred-databases

greenbook:
  title: Tealbook (formerly Greenbook) data set
  publisher: Federal Reserve Bank of Philadelphia
  page: https://www.philadelphiafed.org/surveys-and-data/real-time-data-research/philadelphia-data-set
  licence: Free to download, under the publisher's terms of use.
  citation: >-
    Federal Reserve Bank of Philadelphia. Philadelphia Fed's Tealbook (formerly Greenbook) Data Set.
  shape: A workbook with a sheet a variable, a row a Greenbook and a column a horizon.
  folder: greenbook
  files:
    GBweb_Row_Format.xlsx: greenbook
  addresses:
    greenbook: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/greenbook-data/documentation/GBweb_Row_Format.xlsx

spf:
  title: Survey of Professional Forecasters
  publisher: Federal Reserve Bank of Philadelphia
  page: https://www.philadelphiafed.org/surveys-and-data/real-time-data-research/survey-of-professional-forecasters
  licence: Free to download, under the publisher's terms of use.
  citation: Federal Reserve Bank of Philadelphia. Survey of Professional Forecasters.
  shape: >-
    Workbooks with a sheet a variable and a row a survey (or a forecaster in a survey), headed YEAR
    and QUARTER; long-run forecasts are sheets of the Level workbooks. The release dates are text,
    with a line a survey.
  folder: spf
  files:
    medianLevel.xlsx: spf_median_level
    meanLevel.xlsx: spf_mean_level
    medianGrowth.xlsx: spf_median_growth
    meanGrowth.xlsx: spf_mean_growth
    Individual_PGDP.xlsx: spf_individual_pgdp
    spf-release-dates.txt: spf_release_dates
  addresses:
    spf_median_level: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/historical-data/medianLevel.xlsx
    spf_mean_level: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/historical-data/meanLevel.xlsx
    spf_median_growth: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/historical-data/medianGrowth.xlsx
    spf_mean_growth: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/historical-data/meanGrowth.xlsx
    spf_individual_pgdp: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/data-files/files/Individual_PGDP.xlsx
    spf_release_dates: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters/spf-release-dates.txt

rtdsm:
  title: Real-Time Data Set for Macroeconomists
  publisher: Federal Reserve Bank of Philadelphia
  page: https://www.philadelphiafed.org/surveys-and-data/real-time-data-research/real-time-data-set-for-macroeconomists
  licence: Free to download, under the publisher's terms of use.
  citation: >-
    Croushore, Dean, and Tom Stark. 2001. "A Real-Time Data Set for Macroeconomists." Journal of
    Econometrics 105 (1): 111-130.
  shape: Workbooks with a row a quarter and a column a vintage or a release, headed DATE.
  folder: rtdsm
  files:
    PQvQd.xlsx: rtdsm_prices
    ROUTPUTQvQd.xlsx: rtdsm_output
    p_first_second_third.xlsx: rtdsm_price_releases
    OPHQvQd.xlsx: rtdsm_productivity
    ULCQvQd.xlsx: rtdsm_labour_cost
    cpiQvMd.xlsx: rtdsm_cpi
    employMvMd.xlsx: rtdsm_employment
    hMvMd.xlsx: rtdsm_hours
    lfcMvMd.xlsx: rtdsm_labour_force
    popMvMd.xlsx: rtdsm_population
    rucQvMd.xlsx: rtdsm_unemployment
  addresses:
    rtdsm_prices: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/pQvQd.xlsx
    rtdsm_output: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/ROUTPUTQvQd.xlsx
    rtdsm_price_releases: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/p_first_second_third.xlsx
    rtdsm_productivity: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/OPHQvQd.xlsx
    rtdsm_labour_cost: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/ULCQvQd.xlsx
    rtdsm_cpi: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/cpiQvMd.xlsx
    rtdsm_employment: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/employMvMd.xlsx
    rtdsm_hours: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/hMvMd.xlsx
    rtdsm_labour_force: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/lfcMvMd.xlsx
    rtdsm_population: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/popMvMd.xlsx
    rtdsm_unemployment: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx/rucQvMd.xlsx

wu_xia:
  title: Wu-Xia shadow federal funds rate
  publisher: Federal Reserve Bank of Atlanta
  page: https://www.atlantafed.org/research-and-data/data/wu-xia-shadow-federal-funds-rate
  licence: Free to download, under the publisher's terms of use.
  citation: >-
    Wu, Jing Cynthia, and Fan Dora Xia. 2016. "Measuring the Macroeconomic Impact of Monetary Policy
    at the Zero Lower Bound." Journal of Money, Credit and Banking 48 (2-3): 253-291.
  shape: A workbook with a row a month and a column headed "Wu-Xia shadow federal funds rate".
  folder: shadow
  files:
    WuXiaShadowRate.xlsx: wu_xia
  addresses:
    wu_xia: https://www.atlantafed.org/-/media/Project/Atlanta/FRBA/Documents/datafiles/cqer/research/wu-xia-shadow-federal-funds-rate/WuXiaShadowRate.xlsx

krippner:
  title: Krippner's shadow short rates
  publisher: Leo Krippner
  page: https://www.ljkmfa.com/visitors/
  licence: Free to download, under the author's terms.
  citation: >-
    Krippner, Leo. 2015. Zero Lower Bound Term Structure Modeling: A Practitioner's Guide. Palgrave
    Macmillan.
  shape: A workbook with a sheet of monthly averages and a column headed "US SSR".
  folder: shadow
  files:
    SSR_Estimates.xlsx: krippner
  addresses:
    krippner: null

stock_watson:
  title: Stock and Watson's panel of US series, 1959-2006
  publisher: James H. Stock and Mark W. Watson
  page: https://www.princeton.edu/~mwatson/publi.html
  licence: Free to download as replication files. Some series are third parties' copyright.
  citation: >-
    Stock, James H., and Mark W. Watson. 2008. "Forecasting in Dynamic Factor Models Subject to
    Structural Instability." In The Methodology and Practice of Econometrics.
  shape: >-
    hendry_data.xls from the zipped replication files: a monthly sheet and a quarterly one, with a
    column a series below several rows of descriptions.
  folder: other
  files:
    hendry_data.xls: stock_watson
  addresses:
    stock_watson: https://www.princeton.edu/~mwatson/ddisk/hendryfestschrift_replicationfiles_April28_2008.zip

frbus:
  title: FRB/US data
  publisher: Board of Governors of the Federal Reserve System
  page: https://www.federalreserve.gov/econres/us-models-package.htm
  licence: Public domain, with citation requested.
  citation: Board of Governors of the Federal Reserve System. FRB/US model, data package.
  shape: >-
    HISTDATA.TXT from the zipped data package: a row a quarter and a column a variable, headed OBS.
  folder: other
  files:
    HISTDATA.TXT: frbus
  addresses:
    frbus: https://www.federalreserve.gov/econres/files/data_only_package.zip

liu_wu:
  title: Liu-Wu zero-coupon yields
  publisher: Yan Liu and Jing Cynthia Wu
  page: https://sites.google.com/view/jingcynthiawu/yield-data
  licence: Free to download, under the authors' terms.
  citation: >-
    Liu, Yan, and Jing Cynthia Wu. 2021. "Reconstructing the Yield Curve." Journal of Financial
    Economics 142 (3): 1395-1425.
  shape: A table with a row a month and a column a maturity, headed like y3m or "3 m", in percent.
  folder: other
  files:
    liu_wu_zero_yields_1_36m.csv: liu_wu
  addresses:
    liu_wu: https://docs.google.com/spreadsheets/d/1-wmStGZHLx55dSYi3gQK2vb3F8dMw_Nb/export?format=csv

livingston:
  title: Livingston Survey
  publisher: Federal Reserve Bank of Philadelphia
  page: https://www.philadelphiafed.org/surveys-and-data/real-time-data-research/livingston-survey
  licence: Free to download, under the publisher's terms of use.
  citation: Federal Reserve Bank of Philadelphia. Livingston Survey.
  shape: >-
    A workbook of median growth rates with a sheet named CPI, or that sheet alone: a row a survey,
    and columns headed like G_BP_To_6M.
  folder: other
  files:
    Livingston_MedianGrowthRate.xlsx: livingston
  addresses:
    livingston: https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/livingston-survey/historical-data/MedianGrowthRate.xlsx

romer_romer:
  title: Romer-Romer monetary policy shocks, updated
  publisher: Miguel Acosta
  page: https://github.com/miguel-acosta/RomerRomer2004
  licence: Free to download, under the author's terms.
  citation: >-
    Romer, Christina D., and David H. Romer. 2004. "A New Measure of Monetary Shocks: Derivation and
    Implications." American Economic Review 94 (4): 1055-1084. Updated by Miguel Acosta.
  shape: A CSV file with a row an FOMC meeting and a column headed rr_update, in percentage points.
  folder: other
  files:
    rrshocks_acosta.csv: romer_romer
  addresses:
    romer_romer: https://raw.githubusercontent.com/miguel-acosta/RomerRomer2004/master/output/rrshocks.csv

transcripts:
  title: FOMC transcripts
  publisher: Board of Governors of the Federal Reserve System
  page: https://www.federalreserve.gov/monetarypolicy/fomc_historical.htm
  licence: Public domain, with citation requested.
  citation: >-
    Board of Governors of the Federal Reserve System. Transcripts of the meetings of the Federal
    Open Market Committee.
  shape: A PDF with a text layer for each scheduled meeting, named like FOMC20191211meeting.pdf.
  folder: fomc/transcripts
  files:
    "*": fomc
  addresses: &board
    fomc: https://www.federalreserve.gov
    fomc_index_historical: https://www.federalreserve.gov/monetarypolicy/materials/assets/final-hist.json
    fomc_index_recent: https://www.federalreserve.gov/monetarypolicy/materials/assets/final-recent.json

minutes:
  title: FOMC minutes
  publisher: Board of Governors of the Federal Reserve System
  page: https://www.federalreserve.gov/monetarypolicy/fomccalendars.htm
  licence: Public domain, with citation requested.
  citation: >-
    Board of Governors of the Federal Reserve System. Minutes of the Federal Open Market Committee.
  shape: >-
    The text of a web page for each scheduled meeting from 1993, named like
    FOMC_minutes_2019-12-11.txt.
  folder: fomc/minutes
  files:
    "*": fomc
  addresses: *board
