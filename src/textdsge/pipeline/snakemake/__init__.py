"""Everything that speaks to Snakemake."""
