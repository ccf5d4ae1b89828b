"""Draws from the prior and the equations of A5.a and A3, typed afresh from the paper."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from textdsge.inference.components.model import Normal

FREE = (-np.inf, np.inf)


def simulate(switches, priors, count, periods, rng):
    """(count, periods) for each of the model's variables."""
    x = {}

    def truncated(mean, variance, bounds=FREE):
        sd = np.sqrt(variance)
        low, high = ndtr((bounds[0] - mean) / sd), ndtr((bounds[1] - mean) / sd)
        return mean + sd * ndtri(rng.uniform(low, high, count))

    def noise(variance):
        return np.sqrt(variance) * rng.normal(size=(periods, count))

    def coefficient(name, bounds=FREE, prior=None):
        x[name] = truncated(*priors.normal[prior or name], bounds)
        return x[name]

    def variance(name):
        shape, scale = priors.variance[name]
        x[f"var_{name}"] = scale / rng.gamma(shape, size=count)
        return x[f"var_{name}"]

    def path(first, step, bounds=FREE):
        values = [truncated(*first, bounds)]
        while len(values) < periods:
            values.append(truncated(values[-1], step, bounds))
        return np.array(values)

    def walk(name, first=None, bounds=FREE):
        x[name] = path(priors.normal[first or name], variance(name), bounds)
        return x[name]

    def drift(name, bounds=FREE):
        if "no_drift" in switches:
            return np.tile(coefficient(name, bounds, "drift"), (periods, 1))
        return walk(name, "drift", bounds)

    def stationary(name):
        pairs = np.hstack(
            [[truncated(*priors.normal[f"{name}_{k}"]) for k in (1, 2)] for _ in "abcd"]
        )
        one, two = pairs
        x[f"{name}_1"], x[f"{name}_2"] = kept = pairs[:, (abs(one) + two < 1) & (two > -1)][
            :, :count
        ]
        return kept

    u_star = walk("u_star", bounds=(3.5, 7.5))
    p_star, pi_star = walk("p_star"), walk("pi_star")
    steps, first = noise(variance("gdp_star")), truncated(*priors.normal["gdp_star"])
    if "g_star_link" in switches:
        other = path(priors.normal["g_other"], 16 * variance("g_other"))
        g_star = x["g_star"] = coefficient("psi") * p_star + other
        growth = g_star / 4 + steps
    else:
        steps[0], steps[1] = 0, truncated(*priors.normal["gdp_star"]) - first
        growth = steps.cumsum(axis=0)
        g_star = 4 * growth
    x["gdp_star"] = first + growth.cumsum(axis=0) - growth[0]
    if "w_star_walk" in switches:
        x["w_star"] = path(priors.normal["w_star"], variance("w_star_walk"))
    else:
        x["w_star"] = pi_star + p_star + walk("wedge") + noise(variance("w_star"))
    if "r_star_walk" in switches:
        r_star = walk("r_star")
    else:
        d = np.roll(path(priors.normal["d"], variance("d")), 1, axis=0)
        r_star = x["r_star"] = coefficient("m") * g_star + d
        r_star[0] = truncated(*priors.normal["r_star"])

    letters = ("u", "g", "p", "pi", "w", "i")
    if "no_volatility" in switches:
        e = {k: noise(variance(f"e_{k}")) for k in letters}
    else:
        e = {k: noise(np.exp(walk(f"h_{k}", "volatility"))) for k in letters}
    u, y, p, pi, w, i = (noise(priors.normal["gap"].variance) for _ in letters)
    x["long_rate"] = 2 + noise(1.0)
    rho_u, rho_g, a_r = stationary("rho_u"), stationary("rho_g"), coefficient("a_r")
    phi, lambda_g = coefficient("phi_u", (-np.inf, 0)), coefficient("lambda_g", (-np.inf, 0))
    rho_p, lambda_p, kappa = coefficient("rho_p", (-1, 1)), drift("lambda_p"), drift("kappa_w")
    rho_pi, lambda_pi = drift("rho_pi", (0, 1)), drift("lambda_pi", (-1, 0))
    rho_w, lambda_w = drift("rho_w", (0, 1)), drift("lambda_w", (-1, 0))
    gamma = coefficient("gamma_pi") if "wages_to_prices" in switches else 0
    rule = coefficient("rho_i", (0, 1)), coefficient("lambda_i"), coefficient("kappa_i")
    for t in range(2, periods):
        own_u = rho_u[0] * u[t - 1] + rho_u[1] * u[t - 2] + e["u"][t]
        own_y = rho_g[0] * y[t - 1] + rho_g[1] * y[t - 2] + e["g"][t]
        own_y += a_r * (x["long_rate"][t] - r_star[t])
        u[t] = (own_u + phi * own_y) / (1 - phi * lambda_g)
        y[t] = own_y + lambda_g * u[t]
        p[t] = rho_p * p[t - 1] + lambda_p[t] * u[t] + e["p"][t]
        own_pi = rho_pi[t] * pi[t - 1] + lambda_pi[t] * u[t] + e["pi"][t]
        own_w = rho_w[t] * w[t - 1] + lambda_w[t] * u[t] + e["w"][t]
        pi[t] = (own_pi + gamma * own_w) / (1 - gamma * kappa[t])
        w[t] = own_w + kappa[t] * pi[t]
        i[t] = rule[0] * i[t - 1] + rule[1] * u[t] + rule[2] * pi[t] + e["i"][t]
    x["unemployment"], x["output"], x["productivity"] = u_star + u, x["gdp_star"] + y, p_star + p
    x["inflation"], x["wage"], x["policy_rate"] = (
        pi_star + pi,
        x["w_star"] + w,
        pi_star + r_star + i,
    )
    for k, star in {"u": u_star, "g": g_star, "pi": pi_star, "r": r_star}.items():
        link = walk(f"c_{k}", "intercept") + coefficient(f"beta_{k}") * star
        x[f"survey_{k}"] = link + noise(variance(f"z_{k}"))
    return {name: np.broadcast_to(value, (periods, count)).T for name, value in x.items()}


def economy_priors(priors):
    """The paper's, but that the loosest are narrowed to economies that do not explode."""
    normal = priors.normal | {
        "phi_u": Normal(-0.1, 0.01**2),
        "lambda_g": Normal(-0.3, 0.02**2),
        "rho_u_1": Normal(1.1, 0.02**2),
        "rho_u_2": Normal(-0.45, 0.02**2),
        "rho_g_1": Normal(1.1, 0.02**2),
        "rho_g_2": Normal(-0.4, 0.02**2),
        "a_r": Normal(-0.05, 0.01**2),
        "gdp_star": Normal(0, 0.3**2),
        "gap": Normal(0, 1),
        "drift": Normal(0, 0.3**2),
        "volatility": Normal(-1, 0.2),
    }
    calm = {name: prior._replace(scale=9 * 0.15**2) for name, prior in priors.variance.items()}
    variance = priors.variance | {name: calm[name] for name in calm if name.startswith("h_")}
    return priors._replace(normal=normal, variance=variance)


def as_data(draws, model, which=0):
    names = [name for name, variable in model.variables.items() if variable.kind == "series"]
    data = pd.DataFrame({name: draws[name][which] for name in names})
    return data.set_axis(pd.period_range("1959Q2", periods=len(data), freq="Q", name="quarter"))
