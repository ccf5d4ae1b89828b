"""The starts whose modes are weighed. Rule files import this: keep it light."""

FRESH, WARM, STICKY_WAGES = "fresh", "warm", "sticky_wages"
_PRIOR_STARTS = {f"prior_{number}": f"The prior, run {number}" for number in (1, 2, 3)}
FULL_SAMPLE_STARTS = {
    FRESH: "Fresh chains",
    WARM: "Warm starts",
    STICKY_WAGES: "Sticky wages",
    **_PRIOR_STARTS,
}
# Changes to the core-only mode. Stickier wages need larger labour supply shocks to move as much.
STICKY_WAGES_START = {"theta_w": 0.89, "stderr_e_phi": 0.6}
