"""The two samples' modes and posteriors (7.2), and the pandemic's parameters (8.2)."""

from collections.abc import Callable
from pathlib import Path

from textdsge.inference.chain import Schedule
from textdsge.inference.draws import write_draws
from textdsge.inference.mode import write_modes
from textdsge.inference.regimes.sampler import sample_regime
from textdsge.stages.seeds import job_generator
from textdsge.studies.chicago_fed.samples import Samples


def find_modes(
    *,
    models: list[Path],
    observables: Path,
    earlier: list[Path],
    modes: Path,
    steps: list[str],
    starts: int,
    rate_errors: bool,
    seed: int,
) -> None:
    """Stage: the modes of each step in turn, and the points at which its walkers would start."""
    samples, found = Samples(models, observables, earlier, rate_errors), {}
    for step in steps:
        rng = job_generator(seed, "chicago_fed", "mode", step)
        found[_homes(step)], found[step] = samples.posterior(step).find_modes(starts, rng)
        samples.modes[step] = found[step]
    write_modes(found, modes)


def sample_posterior(
    *,
    models: list[Path],
    observables: Path,
    modes: list[Path],
    draws: Path,
    sample: str,
    schedule: dict[str, int],
    rate_errors: bool,
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
    longest: int = 1,
) -> None:
    """Stage: four walkers. As in the paper, the second sample takes the first's mode as known."""
    samples = Samples(models, observables, modes, rate_errors)
    posterior, homes = samples.posterior(sample), samples.modes[_homes(sample)]
    rng = job_generator(seed, "chicago_fed", "chain", sample)
    plan = Schedule(**schedule)
    write_draws(sample_regime(posterior, homes, plan, rng, progress, checkpoint, longest), draws)


def _homes(step: str) -> str:
    return f"{step}, in unbounded coordinates"
