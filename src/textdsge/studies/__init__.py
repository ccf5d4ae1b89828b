"""One package a paper: its data, stages, tables, figures and claims."""
