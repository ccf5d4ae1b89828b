# Real data and the fast samplers. These are the defaults, which docs/configuration.md lists.
preset: paper
