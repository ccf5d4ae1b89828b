"""The factor equation: its block of series, the prior of its links, and its walkers."""
