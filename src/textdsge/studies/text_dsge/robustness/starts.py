"""The starts whose modes are weighed. Rule files import this: keep it light."""

FRESH, WARM = "fresh", "warm"
_PRIOR_STARTS = {f"prior_{number}": f"The prior, run {number}" for number in (1, 2, 3)}
FULL_SAMPLE_STARTS = {FRESH: "Fresh chains", WARM: "Warm starts", **_PRIOR_STARTS}
# Above this R-hat, a variant's chains are taken to be in separate modes.
SEPARATE_RHAT = 1.3
