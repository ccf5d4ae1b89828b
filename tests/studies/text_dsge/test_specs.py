import re

import pytest

from textdsge.stages.settings.posterior import PosteriorSettings
from textdsge.stages.settings.specs import SPEC_PATTERN, parse_spec


@pytest.mark.parametrize("rate", ["", "_wu_xia", "_krippner"])
@pytest.mark.parametrize("block", ["none", "greenbook", "spf", "embeddings", "k25_fomc1"])
def test_a_name_gives_its_files(block, rate):
    spec = parse_spec(block + rate)
    assert re.fullmatch(SPEC_PATTERN, block + rate)
    assert spec.noncore == ([] if block == "none" else [f"noncore/{block}.csv"])
    assert spec.observables == f"data/observables{rate}.csv"
    assert spec.modes == f"posterior/modes{rate}.json"
    assert spec.baseline == f"none{rate}"
    assert spec.topics == ((25, "fomc1") if block == "k25_fomc1" else None)


@pytest.mark.parametrize("printed", ["k40_both", "k40_both_wu_xia", "spf", "speeches_krippner"])
def test_the_recovered_suffix_changes_only_the_equation(printed):
    spec = parse_spec(f"{printed}_recovered")
    assert spec == parse_spec(printed)._replace(equation="_recovered")
    assert (spec.printed, spec.name) == (printed, f"{printed}_recovered")
    settings = PosteriorSettings(states=["y"])
    assert settings.equation()["states"] == ("y",)
    assert "log(w(-1))" in settings.equation(spec.equation)["states"]


def test_a_users_block_that_ends_like_the_suffix_keeps_its_meaning():
    spec = parse_spec("sales_recovered", ["sales_recovered"])
    assert (spec.noncore, spec.equation) == (["noncore/sales_recovered.csv"], "")


@pytest.mark.parametrize(
    "name", ["", "wu_xia", "k40", "k1_both", "k501_both", "spf_wu_xia_krippner"]
)
def test_other_names_are_refused(name):
    with pytest.raises(ValueError, match="Use "):
        parse_spec(name)


def test_letter_case_and_repeats_do_not_matter():
    assert PosteriorSettings(specs=["SPF", "spf", "K40_both"]).specs == ("spf", "k40_both")
