site_name: textdsge
use_directory_urls: false  # so that the built pages also open from a folder
theme:
  name: readthedocs
  highlightjs: false  # which would load a script from elsewhere
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
hooks: [docs/hooks.py]
exclude_docs: hooks.py
markdown_extensions:
  - tables
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
  - toc:
      permalink: true
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - Using it:
      - running.md
      - dynare-estimation.md
      - own-data.md
      - factors.md
      - real-time.md
      - euro-area.md
      - models.md
      - data.md
      - provenance.md
      - clusters.md
  - Results:
      - Overview: results.md
      - The main study: results-main.md
      - Forecasts in real time: results-real_time.md
      - The data-rich model: results-data_rich.md
      - The Chicago Fed model: results-chicago_fed.md
      - The stars: results-stars.md
      - Noisy information: results-noisy_information.md
      - verdicts.md
  - The main study:
      - method.md
      - selection.md
      - transcripts.md
      - topics.md
      - specifications.md
      - estimation.md
      - forecasts.md
      - robustness.md
  - Related studies:
      - data_rich.md
      - chicago_fed.md
      - stars.md
      - noisy_information.md
  - Reference:
      - api.md
      - configuration.md
      - sources.md
      - performance.md
      - architecture.md
      - contributing.md
