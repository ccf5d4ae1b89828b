"""Long tasks from Python, on simulated data: their cores, their progress and when they stop."""

import threading

import numpy as np
import pytest

import textdsge
from textdsge import InputError
from textdsge.interface.running import Runner

pytestmark = pytest.mark.filterwarnings("ignore:.*have not converged")


def test_the_number_of_cores_changes_no_draw(two_shocks, small_sample):
    one, two = (
        textdsge.estimate(two_shocks[0], *small_sample, draws=20, chains=12, cores=cores)
        for cores in (1, 2)
    )
    assert one.posterior.sizes["chain"] == 12
    assert one.posterior.equals(two.posterior)


def test_chains_run_on_until_they_converge(two_shocks, small_sample, capsys):
    model, data = two_shocks[0], small_sample[0]
    short = textdsge.estimate(model, data, draws=20, progress=False)
    assert not capsys.readouterr().err
    assert not textdsge.Posterior(model, data, short).converged
    long = textdsge.estimate(model, data, draws=40, until_converged=True)
    assert "so the chains carry on" in capsys.readouterr().err
    assert textdsge.Posterior(model, data, long).converged
    with pytest.warns(UserWarning, match="have not converged"):
        textdsge.estimate(model, data, draws=10, until_converged=True, longest=1)


def test_the_marginal_likelihood_is_the_integral_over_the_prior(two_shocks, small_sample):
    model, data, rng = two_shocks[0], small_sample[0][:30], np.random.default_rng(0)
    fit = textdsge.Posterior(model, data, textdsge.estimate(model, data))
    theta = np.column_stack([prior.sample(rng, 40_000) for prior in model.priors.values()])
    direct = np.log(np.exp(model.likelihood(data)(theta)).mean())
    assert fit.marginal_likelihood().iloc[0, 1] == pytest.approx(direct, abs=0.05)
    assert len(fit.plot_marginal_likelihood().axes[0].get_yticklabels()) == 4


def test_a_failing_task_stops_the_others():
    started = threading.Event()

    def fail(report):
        started.wait(10)
        raise InputError("the first")

    def go_on(report):
        started.set()
        for done in range(10**7):
            report(done, 10**7)
        finished.append(True)

    finished = []
    with pytest.raises(InputError, match="the first"):
        Runner(2, progress=False).run("", [fail, go_on])
    assert not finished


def test_time_left_is_shown(monkeypatch, capsys):
    monkeypatch.setattr("textdsge.progress._FIRST_REPORT_SECONDS", 0)
    Runner(1, progress=True).run("Sampling", [lambda report: [report(n, 4) for n in range(4)]])
    assert "Sampling: 25%, about 0 s left" in capsys.readouterr().err


def test_informative_series_stand_out_from_their_placebos(two_shocks, small_sample):
    table = textdsge.placebo_test(two_shocks[0], *small_sample, number=2, draws=100)
    assert list(table) == ["kind", "number", "shift", "converged"]
    assert list(table["kind"][:3]) == ["actual", "shifted", "shifted"]
    assert table["shift"][0] > table["shift"][1:].median()


def test_a_score_is_the_density_of_the_posteriors_forecast(two_shocks, small_sample):
    (model, _), (data, series) = two_shocks, small_sample
    table = textdsge.evaluate_forecasts(model, data, series, first_origin=data.index[-2], draws=400)
    assert list(table["spec"]) == ["none", "noncore", "ar"]
    assert table["mean_gain"][1] == pytest.approx(table["score"][1] - table["score"][0])
    data = data.assign(z=data["z"].mask(data.index == data.index[-1]))
    table = textdsge.evaluate_forecasts(model, data, first_origin=data.index[-2], draws=400)
    fit = textdsge.Posterior(model, data[:-1], textdsge.estimate(model, data[:-1]))
    mean, _, high = fit.forecast(1, variables="x").iloc[0, 2:]
    sd, outcome = (high - mean) / 1.645, data["x"].iloc[-1]
    direct = -0.5 * np.log(2 * np.pi * sd**2) - 0.5 * ((outcome - mean) / sd) ** 2
    assert table["score"][0] == pytest.approx(direct, abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"chains": 6}, "multiple of 4"),
        ({"cores": 0}, "cores: got 0"),
        ({"longest": 0}, "longest: got 0"),
        ({"method": "ols"}, "method: got"),
    ],
)
def test_bad_arguments_are_named(two_shocks, small_sample, arguments, message):
    with pytest.raises(InputError, match=message):
        textdsge.estimate(two_shocks[0], small_sample[0], **arguments)
