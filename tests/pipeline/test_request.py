import re

import pytest

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.config.resolve import user_files, validate_snakemake_config
from textdsge.pipeline.config.schema import PRESETS, Config
from textdsge.pipeline.config.targets import TARGETS


def request(*words, sets=(), data=None):
    return requested_config([str(word) for word in words], data, None, list(sets))


@pytest.fixture
def overlay(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "mine.yaml"
        path.write_bytes(text.encode(encoding))
        return path

    return write


def test_the_paper_preset_is_the_defaults_less_the_variant_without_a_posterior():
    variants = [name for name in Config().stars.variants if name != "no_jacobian"]
    assert request("paper") == Config(preset="paper", stars={"variants": variants})


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_survives_the_trip_to_snakemake(preset):
    config = request(preset)
    assert validate_snakemake_config(config.model_dump(mode="json")) == config


def test_set_beats_the_file_which_beats_the_preset(overlay):
    path = overlay("preset: paper-exact\nseed: 5\ndata:\n  end: 2007Q4\n")
    config = request(path, sets=["seed=6"])
    assert (config.seed, config.data.end, config.topics.engine) == (6, "2007Q4", "gibbs")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them(overlay, encoding):
    text = "# caf\u00e9\r\n\r\nseed: 010\r\ncorpus:\r\ndata.investment_price: deflators\r\n"
    config = request(overlay(text, encoding))
    assert (config.seed, config.data.investment_price) == (10, "deflators")


@pytest.mark.parametrize("text", ["20,40", "[20, 40]"])
def test_lists_on_the_command_line(text):
    config = request("paper", sets=[f"topics.counts={text}", "posterior.specs=none"])
    assert (list(config.topics.counts), list(config.posterior.specs)) == ([20, 40], ["none"])


def test_paths_are_relative_to_the_file_that_names_them(overlay, tmp_path):
    for name in ("own.mod", "spans.csv"):
        (tmp_path / name).touch()
    config = request(overlay("model: own.mod\ncorpus: {sections: spans.csv}"))
    assert user_files(config) == (tmp_path / "own.mod", tmp_path / "spans.csv")


def test_data_replaces_the_simulation(tmp_path):
    assert request().demo.simulate
    assert not request(data=tmp_path).demo.simulate


def test_a_report_covers_the_targets_named_with_it():
    assert request("paper", "report", "posterior").targets == ("posterior", "report")
    assert request("paper", "report").targets == TARGETS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\ntopics:\n  engin: gibbs", "line 3: topics.engin .* mean topics.engine"),
        ("engine: gibbs", "line 1: .* mean topics.engine"),
        ("topic:\n  engine: gibbs", "line 1: .* mean topics"),
        ("\ntopics: {engine: mallet}", "line 2: topics.engine: mallet .*'gibbs'"),
        ("seed: 1\nseed: 2", "line 2: seed is set twice"),
        ("seed: yes", "line 1: seed: true is not a number"),
        ("seed: -1", "line 1: seed: -1"),
        ("data:\n\tend: 2007Q4", "line 2: not valid YAML"),
        ("seed:1", "line 1: .* a space after each colon"),
        ("data:\n  end: 1980Q1", "line 2: the sample starts"),
        ("model: absent.mod", "line 1: model: there is no file"),
        ("preset: papers", "line 1: .* mean paper"),
        ("seed: !!python/name:os.getcwd", "line 1: cannot read this value"),
        ("targets: &a [report]\nseed: *a", "line 2: YAML aliases"),
        ("seed: " + "[" * 5000, "line 1: nested more than"),
    ],
    ids=lambda text: text[:25],
)
def test_a_mistake_names_the_file_and_line(overlay, text, message):
    path = overlay(text)
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}, {message}"):
        request(path)


@pytest.mark.parametrize(
    ("words", "sets", "message"),
    [
        (["posterir"], [], "Did you mean posterior"),
        (["galaxy"], [], "Choose from demo"),
        (["demo", "paper"], [], "one preset"),
        (["absent.yaml"], [], "absent.yaml"),
        ([], ["seed"], "KEY=VALUE"),
        ([], ["data.investmentprice=piric"], "Did you mean data.investment_price"),
    ],
)
def test_mistakes_on_the_command_line(words, sets, message):
    with pytest.raises(InputError, match=message):
        request(*words, sets=sets)


def test_a_studys_chains_run_on_unless_only_their_length_is_set():
    def longest(*changes):
        config = requested_config(["paper"], None, None, list(changes))
        return config.stars.longest, config.chicago_fed.longest

    assert longest() == (16, 16)
    assert longest("stars.thin=2") == (1, 16)
    assert longest("chicago_fed.draws=20", "chicago_fed.longest=3") == (16, 3)
