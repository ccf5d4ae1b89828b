from pathlib import Path
from types import SimpleNamespace

import dynare_oracle
import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from textdsge.inference.coordinates import derivatives
from textdsge.inference.regimes.history import History
from textdsge.inference.regimes.posterior import RegimePosterior
from textdsge.model.load import load_model, model_path
from textdsge.model.regime import State
from textdsge.model.sample import as_sample
from textdsge.studies.chicago_fed.calibration import calibrate, with_rounding
from textdsge.studies.chicago_fed.settings import MODELS, SAMPLES


@pytest.mark.skipif(not dynare_oracle.INSTALLED, reason="Dynare is not installed")
@pytest.mark.parametrize("step", MODELS)
def test_responses_equal_dynares_with_its_forty_leads(chicago, step, tmp_path):
    path = model_path(Path(MODELS[step]).stem)
    reply = dynare_oracle.ask_dynare(tmp_path, path.read_text(), source=path)
    solution = chicago.published(step).solve().solution
    print(f"largest gap: {np.abs(solution.responses(20) - reply['responses']).max():.1e}")
    np.testing.assert_allclose(solution.steady_state, reply["steady_state"], rtol=0, atol=1e-9)
    np.testing.assert_allclose(solution.responses(20), reply["responses"], rtol=0, atol=1e-8)
    with_leads = chicago.published(step).model.solve().responses(20)
    print(f"with the leads: {np.abs(with_leads - reply['responses']).max():.1e}")
    np.testing.assert_allclose(with_leads, reply["responses"], rtol=0, atol=1e-8)


def test_the_paper_counts_21_and_37_series(chicago):
    assert [len(chicago.published(s).model.observables) for s in SAMPLES] == [21, 37]


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_steady_state_meets_the_targets(chicago, sample):
    regime = chicago.published(sample)
    values = regime.values
    steady = regime.model.steady_state(
        {"mean_residual": values["spending_inflation"]}
    )  # it checks every equation
    ratios = [np.exp((steady[name] - steady["y"]) / 100) for name in ("i", "k")]
    assert ratios == pytest.approx([0.2597, 10.7629])
    assert steady["gdp_growth"] == pytest.approx(values["growth_star"])
    for name in ("z_star", "delta_0", "delta_1"):
        assert calibrate(values)[name] == pytest.approx(values[name], rel=1e-10)
    ranges = with_rounding(values)
    assert (ranges["low"] < ranges["ours"]).all() and (ranges["ours"] < ranges["high"]).all()


def linear_equations(regime):
    """Section 5 along every impulse response: each equation's residual as printed, and the term
    that the detrended equations add to it, if any."""
    solution, p = regime.solve().solution, SimpleNamespace(**regime.values)
    paths = np.pad(solution.responses(14), [(0, 0), (1, 0), (0, 0)])
    old, x, new = (
        SimpleNamespace(**dict(zip(regime.model.variables, paths[:, t : t + 13].T, strict=True)))
        for t in range(3)
    )
    beta, h = calibrate(regime.values)["beta"], p.habit * np.exp(-p.z_star / 100)
    discount, trend = beta * np.exp((1 - p.gamma_c) * p.z_star / 100), p.z_star + p.omega_star
    bond = beta * np.exp((p.rate_star - p.pi_star - p.gamma_c * p.z_star) / 100)  # R / R^P
    invested, c_share = (
        p.investment_share / p.capital_ratio,
        1 - p.investment_share - p.spending_share,
    )
    odds = (1 - p.alpha) / (p.markup_w * (1 + p.gamma_h) * c_share * (1 - h))  # work / leisure
    surplus, capital = (x.c - h * (old.c - x.z)) / (1 - h), x.lam + x.q
    mu, g = p.adjustment * (1 + discount) * x.mu, x.g * p.spending_share / (1 - p.spending_share)
    later = new.lam - p.gamma_c * new.z
    demand = (c_share * x.c + p.investment_share * x.i) / (1 - p.spending_share)
    output = np.exp(solution.steady_state[regime.model.variables.index("y")] / 100)
    scale = output * (1 - p.spending_share)
    return {
        32: (x.b - x.lam - p.gamma_c * surplus, (p.gamma_c - 1) * (1 + p.gamma_h) * odds * x.hours),
        33: (
            x.lam + x.wh - x.b - (1 - p.gamma_c) * surplus
            - (p.gamma_h + p.gamma_c * (1 + p.gamma_h) * odds * (1 + odds)) * x.hours,
            p.gamma_c * (1 + p.gamma_h) * odds**2 * x.hours,
        ),
        34: (x.s + (1 - bond) * x.b + bond * (x.funds_rate + later - new.infl) - x.lam, None),
        36: (
            mu + x.q - p.adjustment * (x.i - old.i - discount * (new.i - x.i)),
            None,
        ),
        37: (
            beta * np.exp(-(p.gamma_c * p.z_star + p.omega_star) / 100) * (
                p.delta_1 * (later - new.omega + new.rk)
                + (1 - p.delta_0) * (later - new.omega + new.q)
            ) - capital,
            None,
        ),
        38: (capital + p.curvature * x.u - x.rk - x.lam, None),
        39: (
            (1 - invested) * (old.k - x.z - x.omega) + invested * (mu + x.i)
            - p.delta_1 * np.exp(-trend / 100) * x.u - x.k,
            None,
        ),
        46: (scale * (x.y - g) - demand, (1 - scale) * (x.y - g)),
        47: (p.markup_p * (p.alpha * x.ke + (1 - p.alpha) * x.hours) - x.y, None),
    }  # fmt: skip


def test_the_printed_linear_equations_hold_but_for_three(chicago):
    for number, (printed, missing) in linear_equations(chicago.published("first_sample")).items():
        if missing is not None:
            assert np.abs(printed).max() > 1e-3, number
        assert np.abs(printed + (0 if missing is None else missing)).max() < 1e-8, number


@pytest.mark.parametrize("trend", ["0", "z"], ids=["prices", "wages"])
def test_the_phillips_curves_equal_calvos_sums(trend, tmp_path):
    """x is the price or real wage, and `cost` is marginal cost or the households' wage."""
    is_wage = trend == "z"
    growth = "infl + z" if is_wage else "infl"
    (tmp_path / "m.mod").write_text(f"""
        var grow cost infl z x reset top bottom gap;  varexo e_cost e_other e_z;
        parameters d zeta iota eps;  d = 0.98;  zeta = 0.8;  iota = 0.4;  eps = 3;
        model;
        # slip = exp(iota*grow(-1) - grow);  # next = exp(iota*grow - grow(+1));
        grow = {growth};  cost = 0.6*cost(-1) + e_cost;  z = 0.5*z(-1) + e_z;
        {"infl = 0.7*infl(-1) + e_other" if is_wage else "x = 0"};
        exp((1 - eps)*x) = (1 - zeta)*exp((1 - eps)*reset) + zeta*(slip*exp(x(-1)))^(1 - eps);
        top = exp(cost + eps*x) + d*zeta*next^(-eps)*top(+1);
        bottom = exp(eps*x) + d*zeta*next^(1 - eps)*bottom(+1);
        exp(reset) = top/bottom;
        gap = x(-1) - (1 + d)*x + d*(x(+1) + grow(+1)) + iota*grow(-1) - (1 + d*iota)*grow
            + (1 - d*zeta)*(1 - zeta)/zeta*(cost - x);
        end;
        steady_state_model;  top = 1/(1 - d*zeta);  bottom = top;  end;
        shocks;  var e_cost = 1;  var e_other = 1;  var e_z = 1;  end;
    """)
    responses = load_model(tmp_path / "m.mod").impulse_responses()
    assert responses["reset"].abs().max() > 0.1 > 1e-10 > responses["gap"].abs().max()


@pytest.mark.parametrize("step", [*SAMPLES, "2020Q2"])
def test_the_fast_likelihood_and_gradient_equal_direct_ones(chicago, step):
    first, last = SAMPLES.get(step, (step, step))
    regime, before = chicago.regime(step), chicago.spells(pd.Period(first) - 1)
    centre = np.array([regime.values[name] for name in regime.estimated])
    nudge = 1e-4 * centre * np.random.default_rng(0).normal(size=len(centre))
    sample = as_sample(chicago.data.loc[first:last, regime.model.observables].to_numpy())
    theta = centre + np.outer([0, 1, -1, 0], nudge)
    values, gradient = regime.likelihood(theta, sample, History(before).last if before else None)
    direct = History(chicago.spells(pd.Period(last))).log_likelihoods[-1]  # with no steady tail
    assert values[0] == pytest.approx(direct, abs=1e-6)
    assert gradient[0] @ nudge == pytest.approx((values[1] - values[2]) / 2, rel=1e-3)


@pytest.mark.parametrize("sample", SAMPLES)
def test_known_parameters_are_recovered(chicago, sample, simulate_solution):
    """All of a sample's, on 600 simulated quarters. The search starts from the paper's modes, and
    the truth lies half-way from those to the priors' means."""
    paper, rng = chicago.published(sample), np.random.default_rng(0)
    priors, quarters = paper.model.priors, pd.period_range("1850Q1", periods=600, freq="Q")
    truth = {name: (paper.values[name] + priors[name].mean) / 2 for name in paper.estimated}
    solution, steady = paper.at(truth).solve()
    state, start = None, None
    if sample == "second_sample":  # it inherits a state
        state = np.full(len(steady), 0.1)
        start = State(solution.states, steady + state, 1e-4 * np.eye(len(steady)))
    data, _ = simulate_solution(solution, paper.model.observables, quarters, rng, state)
    posterior = RegimePosterior(paper, data, start)
    (home,), _ = posterior.find_modes(1, rng)
    # In the parameters' own units: the log of a standard deviation near zero is far from normal.
    found = posterior.values(home.location)
    error = np.array([found[name] - truth[name] for name in truth])
    error /= derivatives(posterior.priors, home.location)
    scores = pd.Series(error / np.sqrt(np.diag(home.covariance)), paper.estimated)
    distance = error @ np.linalg.solve(home.covariance, error)
    print(f"chi-squared {distance:.0f} on {len(error)}", scores.abs().nlargest(3))
    assert scores.abs().max() < 4
    assert distance < chi2.ppf(0.9999, len(error))
    assert found["stderr_e_path"] == pytest.approx(truth["stderr_e_path"], rel=0.3)
