import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from textdsge.errors import InputError
from textdsge.inference.components.chain import ComponentsChain
from textdsge.sources.layout import find_fred_qd
from textdsge.sources.publishers.fred import read_fred
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.series import read_series
from textdsge.studies.stars.data import backcast, backcast_coefficients, build_series, model_data
from textdsge.studies.stars.model import stars_model
from textdsge.studies.stars.quantities import STARS, reported_paths
from textdsge.studies.stars.settings import VARIANTS, StarsSettings


def test_the_backcast_recovers_a_rate_that_obeys_its_equation():
    growth = pd.Series(3 + np.sin(np.arange(120) / 7))
    rate = growth.copy()
    for t in range(2, 120):
        rate[t] = (
            -0.07 + 0.06 * (growth[t - 1] - rate[t - 1]) + 1.1 * rate[t - 1] - 0.15 * rate[t - 2]
        )
    surveyed = rate.where(rate.index >= 50)
    assert backcast_coefficients(surveyed, growth) == pytest.approx([-0.07, 0.06, 1.1, -0.15])
    np.testing.assert_allclose(backcast(surveyed, growth), rate)


def test_the_long_rate_is_net_of_the_mean_premium_and_has_no_gaps():
    series = pd.DataFrame({"real_yield": [2, np.nan, 4, np.nan], "term_spread": [1, 2, np.nan, 0]})
    assert list(model_data(series)["long_rate"]) == [1, 2, 3, 3]


def test_switches_are_ordered_and_checked():
    given = ("no_drift + no_volatility", "no_volatility+no_drift")
    assert StarsSettings(variants=given).variants == ("no_volatility+no_drift",)
    assert StarsSettings(variants=VARIANTS).variants == VARIANTS
    with pytest.raises(ValidationError, match="'no_sv' is not a switch"):
        StarsSettings(variants=["no_sv"])
    with pytest.raises(ValidationError, match=r"may not follow end \(2015Q4\)"):
        StarsSettings(end="2015Q4")


@pytest.fixture(scope="module")
def files(shared):
    data = shared / "data"
    return {
        "fred_qd": find_fred_qd(data),
        "natural_rate": data / "fred/NROU.csv",
        "potential": data / "fred/GDPPOT.csv",
        "frbus": data / "other/HISTDATA.TXT",
        "spf": data / "spf/medianLevel.xlsx",
        "shadow_rate": data / "shadow/WuXiaShadowRate.xlsx",
    }


@pytest.fixture(scope="module")
def series(files, tmp_path_factory):
    path = tmp_path_factory.mktemp("stars") / "series.csv"
    build_series(**files, series=path, end="2023Q3")
    return read_series(path)


def test_real_series(shared, series):
    assert (str(series.index[2]), len(series)) == ("1959Q4", 258)
    nominal = to_quarters(read_fred(shared / "data/fred/AHETPI.csv", "AHETPI").to_frame())
    assert (400 * np.log(nominal["AHETPI"]).diff() - series["wage"]).abs().mean() < 0.1
    assert series["policy_rate"]["2014Q2"] < -2.5
    assert series["survey_u"]["2010Q3":"2011Q3"].round(2).tolist() == [5.78] * 4 + [6.0]
    assert np.isnan(series["survey_g"]["2023Q1"])
    assert str(series["surveyed_r"].first_valid_index()) == "1986Q2"


def test_bad_inputs(files, tmp_path):
    out, growth = tmp_path / "series.csv", tmp_path / "GDPPOT.csv"
    with pytest.raises(InputError, match=r"before stars.end \(2090Q1\)"):
        build_series(**files, series=out, end="2090Q1")
    growth.write_text("DATE,GDPPOT\n2000-01-01,0.5\n2000-04-01,-0.1\n2000-07-01,0.4\n")
    with pytest.raises(InputError, match="2000Q2: GDPPOT is not positive"):
        build_series(**files | {"potential": growth}, series=out, end="2023Q3")
    assert not out.exists()


def test_against_the_authors_estimates(shared, series):
    published = read_series(shared / "reference/published/stars_estimates_2023Q3.csv")["1984Q1":]
    model = stars_model([])
    chain = ComponentsChain(model, model_data(series), np.random.default_rng(0))
    chain.warm_up(200)
    paths = reported_paths(model, chain.sample(250, 4))
    for name in STARS:
        theirs = published[f"{name.replace('_star', 'star').capitalize()}_Mean"]
        correlation = theirs.corr(pd.Series(paths[name].mean(axis=0), series.index))
        assert correlation > (0.9 if name in ("pi_star", "output_gap") else 0.75), name
