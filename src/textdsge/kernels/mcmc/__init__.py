"""Log posteriors, and the moves of every sampler."""
