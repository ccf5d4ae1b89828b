"""Settings for the full-sample estimates."""

from typing import Annotated, Any, Literal

from pydantic import Field

from textdsge.inference.limits import LONGEST, MAX_FACTORS, MAX_LONGEST
from textdsge.stages.settings.base import Settings
from textdsge.stages.settings.specs import (
    FACTORS,
    RECOVERED_STATES,
    Spec,
    SpecNames,
    chain_start,
)

FIRST_SHARE = 4
LINK_THIN = 4  # The convergence rule does not cover the links, which need so many sweeps.
LENGTHS = ("draws", "warmup", "thin", "core_warmup", "core_thin")
FactorCount = Annotated[int, Field(ge=0, le=MAX_FACTORS, strict=True)]


class PosteriorSettings(Settings):
    specs: SpecNames = Field(
        ("none", "k40_both", "k40_both_recovered", "k40_both_factors"),
        description="The specifications estimated on the full sample.",
    )
    method: Literal["bayesian", "maximum_likelihood"] = Field(
        "bayesian", description="Maximum likelihood suits a model file without priors."
    )
    sampler: Literal["auto", "hamiltonian", "mixture", "random_block"] = Field(
        "auto",
        description="`auto` is `hamiltonian`. `random_block` is the paper's.",
    )
    loadings: Literal["own_units", "unit_variance"] = Field(
        "own_units", description="The shocks whose loadings have the spike-and-slab prior."
    )
    states: tuple[str, ...] = Field(
        (),
        max_length=100,
        description="The variables or shocks that non-core series load on, in their own units, "
        "with lags and logs as in `log(w(-1))`. Empty means all the shocks. A `_recovered` "
        "specification has its own list.",
    )
    trend: bool = Field(False, description="Give each non-core series a linear trend.")
    factors: FactorCount | Literal["auto"] | None = Field(
        None,
        description="The number of factors in a `_factors` specification; unset, it is `auto`. If "
        "you set it, your own blocks have that equation unless `specs` says otherwise.",
    )
    placebos: int = Field(
        0, ge=0, le=1000, description="Placebos of each of three kinds, for each block in `specs`."
    )
    mode_starts: int = Field(12, ge=1, le=1000, description="Searches for the core-only mode.")
    chains: int = Field(4, ge=1, le=1000, description="Independent jobs, of four walkers each.")
    draws: int = Field(250, ge=10, le=100_000, description="Draws kept from each walker.")
    warmup: int = Field(
        3000, ge=50, le=1_000_000, description="Sweeps discarded, with a non-core block."
    )
    thin: int = Field(
        80, ge=1, le=100_000, description="Sweeps between draws, with a non-core block."
    )
    core_warmup: int = Field(
        1000,
        ge=50,
        le=1_000_000,
        description="`warmup` without a non-core block, or with `_factors`.",
    )
    core_thin: int = Field(6, ge=1, le=100_000, description="`thin` in the same cases.")
    start: Literal["prior", "mode"] = Field(
        "prior", description="Chains start from draws of the prior, or around the core-only mode."
    )
    until_converged: bool = Field(
        True,
        description=f"Begin with `thin` divided by {FIRST_SHARE}, and run on until the chains have "
        "converged. If you set a length above and not this, the chains have just that length.",
    )
    longest: int = Field(
        LONGEST,
        ge=1,
        le=MAX_LONGEST,
        description="Where `until_converged` stops in any case, as a multiple of its first run.",
    )

    def equation(self, suffix: str = "") -> dict[str, Any]:
        """The form of the non-core series' equations, as stages take it, for a spec's suffix."""
        form = self.model_dump(include={"loadings", "states", "trend"})
        if suffix == FACTORS:
            return form | {
                "states": (),
                "factors": "auto" if self.factors is None else self.factors,
            }
        return form | {"states": RECOVERED_STATES} if suffix else form

    @property
    def chosen_sampler(self) -> str:
        return "hamiltonian" if self.sampler == "auto" else self.sampler

    def schedule(self, spec: Spec) -> dict[str, int]:
        if spec.block is None or spec.has_factors:
            return {"warmup": self.core_warmup, "draws": self.draws, "thin": self.core_thin}
        return {"warmup": self.warmup, "draws": self.draws, "thin": self.thin}

    def first_schedule(self, spec: Spec) -> dict[str, int]:
        """Of chains that run until they have converged."""
        own, least = self.schedule(spec), LINK_THIN if spec.has_factors else 1
        return own | {"thin": max(own["thin"] // FIRST_SHARE, min(least, own["thin"]))}

    def chain_start(self, equation: str) -> str | dict[str, float] | None:
        return "around_mode" if self.start == "mode" else chain_start(equation)

    def minutes(self, spec: Spec) -> int:
        """A generous limit on one chain of the main model, for a cluster's scheduler."""
        schedule = self.first_schedule(spec) if self.until_converged else self.schedule(spec)
        sweeps = schedule["warmup"] + self.draws * schedule["thin"]
        return 15 + sweeps * (self.longest if self.until_converged else 1) // 3000
