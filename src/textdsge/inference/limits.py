"""When draws count as converged, in every study. Rule files import this, so it imports nothing."""

MAX_RHAT = 1.02
MIN_ESS = 400
MC_LIMIT = 2.0  # the largest Monte Carlo error of a sum of log scores, in points
