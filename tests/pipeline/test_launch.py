import pytest
from snakemake.cli import parse_args

from textdsge.pipeline.snakemake.launch import _drop_default_rate_limit


@pytest.mark.parametrize(
    ("flags", "is_limited"),
    [([], False), (["--max-jobs-per-timespan", "5/1s"], True), (["--executor", "touch"], True)],
)
def test_only_a_local_run_at_the_default_rate_loses_its_limit(flags, is_limited):
    parsed = parse_args(["--cores", "1", *flags])[1]
    assert parsed.max_jobs_per_timespan
    _drop_default_rate_limit(parsed)
    assert bool(parsed.max_jobs_per_timespan) == is_limited
