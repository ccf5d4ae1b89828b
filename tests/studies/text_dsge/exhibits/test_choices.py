import pandas as pd
import pytest

from textdsge.stages.looks import spec_look
from textdsge.stages.settings.specs import parse_spec
from textdsge.studies.text_dsge.exhibits import catalogue
from textdsge.studies.text_dsge.exhibits.themes import THEMES, find_theme
from textdsge.studies.text_dsge.exhibits.topics import choose_topics


@pytest.mark.parametrize(
    ("specs", "compared"),
    [
        (["none"], ["none"]),
        (["none", "k8_both"], ["k8_both"]),
        (["greenbook", "k40_fomc1", "k20_both", "none"], ["k20_both", "greenbook", "k40_fomc1"]),
        (["k20_both", "k40_both"], ["k40_both", "k20_both"]),
        (["none_wu_xia", "k40_both_wu_xia", "none", "spf"], ["spf", "k40_both_wu_xia"]),
        (["none", "none_krippner"], ["none", "none_krippner"]),
    ],
)
def test_the_specification_nearest_the_papers_comes_first(specs, compared):
    assert catalogue.compared_specs(specs) == compared


def test_a_shadow_rate_is_drawn_against_no_text_with_the_same_rate():
    specs = ["none", "none_wu_xia", "k40_both_wu_xia", "k40_both_krippner"]
    assert catalogue.drawn_specs(specs[2], specs) == ["none_wu_xia", "k40_both_wu_xia"]
    assert catalogue.drawn_specs(specs[3], specs) == ["k40_both_krippner"]
    assert catalogue.shown_topic_spec(specs, [20]) == "k40_both"
    assert not any(
        "loadings" in file for file in catalogue.comparison_files(parse_spec("none_wu_xia"))
    )


def test_the_supplements_figures_are_named():
    specs = ["k40_both_wu_xia", "greenbook", "k40_both_krippner", "k20_both"]
    names = [catalogue.counterpart("responses_main", spec, featured=False) for spec in specs]
    assert names == ["Figure E.6", "Figure F.4", "", ""]


def test_the_papers_specifications_all_look_different_and_differ_from_no_text_in_grey():
    topics = [f"k{count}_{part}" for count in (20, 30, 40) for part in ("fomc1", "fomc2", "both")]
    looks = [spec_look(spec) for spec in ["none", "greenbook", "spf", "embeddings", *topics]]
    assert len({(look.colour, look.dashes) for look in looks}) == len(looks)
    assert all(look.dashes != looks[0].dashes for look in looks[1:])


def test_keywords_find_the_papers_own_topics(shared):
    topics = pd.read_csv(shared / "reference/published/text_dsge_topics.csv")
    assert [find_theme(topics, theme) for theme in THEMES] == [4, 23, 14, 21, 19, 33]


def test_a_theme_with_no_topic_falls_back_to_the_most_variable():
    stems = pd.DataFrame({"topic": [1, 2, 3], "top_stems": ["purchas", "bank credit", "oil"]})
    shares = pd.DataFrame({"1 purchas": [1, 2], "2 bank credit": [1, 9], "3 oil": [1, 5]})
    chosen = choose_topics(stems, shares)
    assert list(chosen) == ["2 bank credit", "3 oil"]
    assert "most variable" in chosen["3 oil"]
