"""Gather the replicates and origins of each specification."""

from pathlib import Path

from textdsge.forecast.predictive import join_replicates, read_predictions, write_predictions


def gather_predictions(*, runs: list[Path], predictions: Path, replicates: int) -> None:
    """Stage: `runs` holds each replicate's files in turn, in the order of their origins."""
    each = len(runs) // replicates
    parts = [read_predictions(path) for path in runs]
    by_replicate = [parts[start : start + each] for start in range(0, len(parts), each)]
    write_predictions(join_replicates(by_replicate), predictions)
