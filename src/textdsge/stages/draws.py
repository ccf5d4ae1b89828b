"""Gather the chains of each specification."""

from pathlib import Path

from textdsge.inference.draws import join_chains, read_groups, write_draws


def gather_chains(*, chains: list[Path], draws: Path) -> None:
    """Stage: one file of draws that ArviZ opens."""
    write_draws(join_chains([read_groups(path) for path in chains]), draws)
