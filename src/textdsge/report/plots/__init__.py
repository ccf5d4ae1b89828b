"""Each kind of figure, drawn from a tidy table."""
