"""The demo's invented economy: the values that estimation should find again."""

import pandas as pd

# Round values within the priors' range; none is an estimate from real data.
PARAMETERS = {
    "beta_pct": 0.25,
    "g_share": 0.27,
    "pi_pct": 0.9,
    "h": 0.75,
    "alpha": 0.28,
    "kappa": 5.0,
    "theta_p": 0.65,
    "chi_p": 0.35,
    "gamma_r": 0.8,
    "gamma_pi": 1.6,
    "gamma_y": 0.15,
    "theta_w": 0.6,
    "chi_w": 0.6,
    "rho_d": 0.7,
    "rho_phi": 0.8,
    "rho_g": 0.85,
    "lambda_mu_pct": 0.4,
    "lambda_a_pct": 0.2,
    "stderr_e_mu": 0.008,
    "stderr_e_d": 0.04,
    "stderr_e_phi": 0.06,
    "stderr_e_a": 0.008,
    "stderr_e_m": 0.004,
    "stderr_e_g": 0.02,
    "stderr_inflation": 0.002,
    "stderr_interest_rate": 0.001,
    "stderr_wage_growth": 0.005,
    "stderr_output_growth": 0.003,
    "stderr_hours": 0.002,
    "stderr_investment_price_growth": 0.003,
}

# Each topic's words, from the commonest down.
TOPIC_WORDS = {
    "prices": "inflation price core cost energy oil commodity import index gasoline food rent",
    "labor": "labor wage job unemployment worker hiring payroll vacancy skill layoff union pension",
    "households": "consumer spending household income retail saving wealth auto mortgage "
    "confidence home holiday",
    "firms": "investment capital equipment inventory factory software profit shipment plant "
    "machinery backlog semiconductor",
    "rates": "rate funds tightening stance target easing restraint guidance path reserves "
    "discount signal",
    "banks": "bank credit loan spread liquidity lending bond yield deposit equity leverage dealer",
    "budget": "fiscal budget tax deficit defense government treasury debt stimulus congress "
    "outlay revenue",
    "regions": "farm crop tourism drought cattle harvest coast mining timber port ranch orchard",
}

# The move in a topic's log ratio on a shock of one standard deviation. Centred log ratios sum
# to zero, so each shock's loadings do too. Nothing loads on e_a, and "regions" loads on nothing.
LOADINGS_PER_SD = {
    ("rates", "e_m"): 0.2,
    ("banks", "e_m"): -0.2,
    ("households", "e_d"): 0.15,
    ("budget", "e_d"): -0.15,
    ("labor", "e_phi"): 0.15,
    ("prices", "e_phi"): -0.15,
    ("firms", "e_mu"): 0.15,
    ("prices", "e_mu"): -0.15,
    ("budget", "e_g"): 0.12,
    ("firms", "e_g"): -0.12,
}
# One own lag for all topics keeps the log ratios centred.
OWN_LAG = 0.5
NOISE_SD = 0.15

# The two outlooks behind the Greenbook and the SPF, which have the same own lag as the topics.
OUTLOOK_LOADINGS_PER_SD = {
    "activity": {"e_d": 0.4, "e_g": 0.3, "e_m": -0.3},
    "prices": {"e_phi": 0.4, "e_a": -0.4},
}
OUTLOOK_NOISE_SD = 0.6


def true_loadings() -> pd.DataFrame:
    """Topics by shocks, per standard deviation of the shock."""
    shocks = [name.removeprefix("stderr_") for name in PARAMETERS if name.startswith("stderr_e_")]
    loadings = pd.Series(LOADINGS_PER_SD).unstack()
    return loadings.reindex(index=list(TOPIC_WORDS), columns=shocks).fillna(0.0)
