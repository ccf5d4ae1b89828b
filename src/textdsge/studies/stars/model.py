"""The equations of A5.a, by their numbers there, and the variants of A3."""

import math
from collections.abc import Collection

from textdsge.inference.components.model import (
    PRESAMPLE,
    UNBOUNDED,
    Components,
    Equation,
    Kind,
    Normal,
    Polynomial,
    Variable,
    symbol,
)
from textdsge.studies.stars.priors import Priors, priors_for

U_STAR_BOUNDS = (3.5, 7.5)
PERSISTENCE, SLOPE, NEGATIVE = (0.0, 1.0), (-1.0, 0.0), (-math.inf, 0.0)
# The long rate is exogenous. In forecasts, this share of its gap lasts each quarter.
LONG_RATE_PERSISTENCE = 0.9


def stars_model(switches: Collection[str], priors: Priors | None = None) -> Components:
    parts = _Parts(switches, priors or priors_for(switches))
    model, walk, coefficient, drift = parts.model, parts.walk, parts.coefficient, parts.drift
    normal = parts.priors.normal

    # The stars
    bounds = UNBOUNDED if "unbounded_u_star" in switches else U_STAR_BOUNDS
    u_star = walk("u_star", "trend", normal["u_star"], bounds)  # (8)
    p_star = walk("p_star", "trend", normal["p_star"])  # (19)
    pi_star = walk("pi_star", "trend", normal["pi_star"])  # (23)
    gdp_star, g_star = _potential(parts, p_star)
    w_star = _w_star(parts, pi_star + p_star)
    r_star = _r_star(parts, g_star)

    # The gaps
    u = model.series("unemployment") - u_star  # (6)
    y = model.series("output") - gdp_star  # (11)
    p = model.series("productivity") - p_star
    pi = model.series("inflation") - pi_star
    w = model.series("wage") - w_star
    long_rate = model.series("long_rate") - r_star  # the series is net of the term premium
    model.laws["long_rate"] = Equation(long_rate - long_rate.lag() * LONG_RATE_PERSISTENCE, 0.0)

    rho_u = model.autoregression("rho_u", normal["rho_u_1"], normal["rho_u_2"])
    phi_u = coefficient("phi_u", NEGATIVE)
    parts.gap("unemployment", "u", u, rho_u[0] * u.lag() + rho_u[1] * u.lag(2) + phi_u * y)  # (7)

    rho_g = model.autoregression("rho_g", normal["rho_g_1"], normal["rho_g_2"])
    lambda_g = coefficient("lambda_g", NEGATIVE)
    demand = coefficient("a_r") * long_rate + lambda_g * u
    parts.gap("output", "g", y, rho_g[0] * y.lag() + rho_g[1] * y.lag(2) + demand)  # (14)
    parts.simultaneous(phi_u, lambda_g)

    rho_p = coefficient("rho_p", (-1.0, 1.0))
    parts.gap("productivity", "p", p, rho_p * p.lag() + drift("lambda_p") * u)  # (17), (18)

    prices = drift("rho_pi", PERSISTENCE) * pi.lag() + drift("lambda_pi", SLOPE) * u  # (20)-(22)
    wages = drift("rho_w", PERSISTENCE) * w.lag() + drift("lambda_w", SLOPE) * u  # (28)-(30)
    if "wages_to_prices" in switches:
        prices += coefficient("gamma_pi") * w  # (16b)
    if "no_pass_through" not in switches:
        wages += drift("kappa_w") * pi  # (31)
        if "wages_to_prices" in switches:
            parts.simultaneous(symbol("gamma_pi"), symbol("kappa_w"))
    parts.gap("inflation", "pi", pi, prices)
    parts.gap("wage", "w", w, wages)

    if "no_taylor_rule" not in switches:
        i = model.series("policy_rate") - pi_star - r_star
        reaction = coefficient("lambda_i") * u + coefficient("kappa_i") * pi
        parts.gap("policy_rate", "i", i, coefficient("rho_i", PERSISTENCE) * i.lag() + reaction)

    if "no_surveys" not in switches:
        parts.survey("u", u_star)  # (9), (10)
        parts.survey("g", g_star)  # (15), (16)
        parts.survey("pi", pi_star)  # (24), (25)
        if "no_r_survey" not in switches:
            parts.survey("r", r_star)  # (35), (36)

    model.together("u_star", "gdp_star", "g_star", "c_u", "c_g", "unemployment", "output")
    # While u-star is at a bound that block hardly moves, so its two trends are also drawn apart.
    model.together("gdp_star", "g_star")
    model.together("u_star")
    model.together("r_star", "c_r", "policy_rate")
    nominal = "pi_star", "p_star", "w_star", "wedge", "c_pi"
    model.together(*nominal, "productivity", "inflation", "wage")
    model.together("rho_u_1", "rho_u_2", "phi_u")
    model.together("rho_g_1", "rho_g_2", "a_r", "lambda_g")
    model.together("rho_i", "lambda_i", "kappa_i")
    return model


def benchmark_model(series: str) -> Components:
    """Stock and Watson's (2007) UC-SV: trend plus noise, whose log variances step by 0.2."""
    model, first = Components(), Normal(0, 5)
    for name in ("h_trend", "h_noise"):
        model.walk(name, "volatility", first, 0.2**2)
    trend = model.walk("trend", "trend", Normal(3, 5**2), "h_trend")
    model.law(series, Equation(model.series(series) - trend, "h_noise", needs=series))
    return model


class _Parts:
    """Declarations that look up their priors and obey the switches."""

    def __init__(self, switches: Collection[str], priors: Priors) -> None:
        self.model, self.switches, self.priors = Components(), switches, priors

    def variance(self, name: str) -> str:
        return self.model.variance(f"var_{name}", self.priors.variance[name])

    def coefficient(self, name: str, bounds: tuple[float, float] = UNBOUNDED) -> Polynomial:
        return self.model.coefficient(name, self.priors.normal[name], bounds)

    def walk(
        self, name: str, kind: Kind, first: Normal, bounds: tuple[float, float] = UNBOUNDED
    ) -> Polynomial:
        return self.model.walk(name, kind, first, self.variance(name), bounds)

    def drift(self, name: str, bounds: tuple[float, float] = UNBOUNDED) -> Polynomial:
        if "no_drift" in self.switches:
            return self.model.coefficient(name, self.priors.normal["drift"], bounds)
        return self.walk(name, "drift", self.priors.normal["drift"], bounds)

    def gap(self, series: str, letter: str, gap: Polynomial, mean: Polynomial) -> None:
        if "no_volatility" in self.switches:
            noise = self.variance(f"e_{letter}")
        else:
            noise = self.walk(f"h_{letter}", "volatility", self.priors.normal["volatility"]).name
        self.model.begin(gap, self.priors.normal["gap"], stop=PRESAMPLE)
        self.model.law(series, Equation(gap - mean, noise))

    def simultaneous(self, one: Polynomial, other: Polynomial) -> None:
        if "no_jacobian" not in self.switches:
            self.model.simultaneous(one, other)

    def survey(self, letter: str, star: Polynomial) -> None:
        name = f"survey_{letter}"
        intercept = self.walk(f"c_{letter}", "trend", self.priors.normal["intercept"])
        error = self.model.series(name) - intercept - self.coefficient(f"beta_{letter}") * star
        self.model.law(name, Equation(error, self.variance(f"z_{letter}"), needs=name))
        self.model.together(f"beta_{letter}", f"c_{letter}")


def _potential(parts: _Parts, p_star: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Potential output, and its growth at an annual rate."""
    model, normal = parts.model, parts.priors.normal
    level = model.declare("gdp_star", Variable("trend", start="output"))
    if "g_star_link" not in parts.switches:
        model.begin(level, normal["gdp_star"], stop=PRESAMPLE)
        model.law("gdp_star", Equation(level.change().change(), parts.variance("gdp_star")))  # (12)
        return level, level.change() * 4.0
    growth, psi = model.declare("g_star", Variable("trend")), parts.coefficient("psi")
    model.begin(level, normal["gdp_star"])
    model.begin(growth - psi * p_star, normal["g_other"])
    level_step = level.change() - growth * 0.25  # (10b)
    other_step = (growth.change() - psi * p_star.change()) * 0.25  # (11b), (11c)
    model.law("gdp_star", Equation(level_step, parts.variance("gdp_star"), start=1))
    model.law("g_star", Equation(other_step, parts.variance("g_other"), start=1))
    return level, growth


def _w_star(parts: _Parts, fundamentals: Polynomial) -> Polynomial:
    model, normal = parts.model, parts.priors.normal
    if "w_star_walk" in parts.switches:
        return model.walk("w_star", "trend", normal["w_star"], parts.variance("w_star_walk"))
    w_star = model.declare("w_star", Variable("trend", start=normal["w_star"].mean))
    error = w_star - fundamentals - parts.walk("wedge", "trend", normal["wedge"])  # (26), (27)
    model.law("w_star", Equation(error, parts.variance("w_star"), start=0))
    return w_star


def _r_star(parts: _Parts, g_star: Polynomial) -> Polynomial:
    """(33) and (34), with D substituted out: given r-star, m mixes far better than given D."""
    model, normal = parts.model, parts.priors.normal
    if "r_star_walk" in parts.switches:
        return parts.walk("r_star", "trend", normal["r_star"])
    r_star = model.declare("r_star", Variable("trend", start=normal["r_star"].mean))
    m = parts.coefficient("m")
    model.begin(r_star - m * g_star, normal["d"], start=1, stop=PRESAMPLE)
    model.begin(r_star, normal["r_star"])  # before g-star exists; only a presample gap uses it
    model.law("r_star", Equation(r_star.change() - m * g_star.change(), parts.variance("d")))
    return r_star
