"""When draws count as converged, in every study. Rule files import this, so it imports nothing."""

MAX_RHAT = 1.02
MIN_ESS = 400
MC_LIMIT = 3.0  # the largest Monte Carlo error of a sum of log scores, in points
LONGEST, MAX_LONGEST = 16, 10_000  # chains that run until they converge, over their planned length
BY_LIKELIHOOD = (
    "maximum likelihood, so the posterior stands for the estimator's asymptotic normal distribution"
)
MAX_FACTORS = 20  # of a non-core block's own
