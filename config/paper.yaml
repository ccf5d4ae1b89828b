# Real data and the fast samplers. The other settings keep the defaults in docs/configuration.md.
preset: paper

stars:
  # All but `no_jacobian`, which has no posterior to converge to. See docs/stars.md.
  variants:
    - w_star_walk
    - r_star_walk
    - w_star_walk+r_star_walk
    - g_star_link
    - unbounded_u_star
    - wages_to_prices
    - no_pass_through
    - no_r_survey
    - no_r_survey+no_taylor_rule
    - no_volatility
    - no_drift
    - no_surveys
    - no_volatility+no_drift+no_surveys
    - loose_priors
    - no_volatility+no_drift+no_surveys+loose_priors
