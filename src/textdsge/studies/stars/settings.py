"""Settings for the stars. Rule files import this, so it imports nothing heavy."""

from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from textdsge.sources.layout import find_file
from textdsge.stages.settings.base import Quarter
from textdsge.stages.settings.study import ConvergingSettings

BASE = "base"
# A variant's name is its switches, joined by "+" in this order.
SWITCHES = {
    "w_star_walk": "w-star a random walk",
    "r_star_walk": "r-star a random walk",
    "g_star_link": "g-star linked to p-star",
    "unbounded_u_star": "u-star unbounded",
    "wages_to_prices": "wages pass to prices",
    "no_pass_through": "no pass-through to wages",
    "no_r_survey": "no r-star survey",
    "no_taylor_rule": "no Taylor rule",
    "no_volatility": "constant variances",
    "no_drift": "constant coefficients",
    "no_surveys": "no surveys",
    "no_jacobian": "no Jacobian, as printed",
    "loose_priors": "loose priors",
}
LOOSE = "loose_priors"
BARE = "no_volatility+no_drift+no_surveys"
FORECASTING = ("no_volatility", "no_drift", "no_surveys", BARE)  # the variants of Table 4
REVISED = (BASE, "no_volatility", BARE)  # the models of Figures 25 to 27
VARIANTS = (
    "w_star_walk",
    "r_star_walk",
    "w_star_walk+r_star_walk",
    "g_star_link",
    "unbounded_u_star",
    "wages_to_prices",
    "no_pass_through",
    "no_r_survey",
    "no_r_survey+no_taylor_rule",
    *FORECASTING,
    "no_jacobian",
    LOOSE,
    f"{BARE}+{LOOSE}",
)
BENCHMARKED = ("inflation", "wage")  # the series that get a UC-SV benchmark
START, END = "1959Q4", "2023Q3"  # the paper's sample

SECTION = "The macroeconomic stars"
STAND_IN_NOTE = "public stand-ins for the Blue Chip surveys"
RECURSIVE_NOTES = ("final-vintage data, not real time", "short chains, convergence untested")


def switches_of(variant: str) -> list[str]:
    return [] if variant == BASE else variant.split("+")


def variant_label(variant: str) -> str:
    text = ", ".join(SWITCHES[switch] for switch in switches_of(variant)) or "Base"
    return text if "-star" in text[:6] else text[0].upper() + text[1:]


class StarsSettings(ConvergingSettings):
    end: Quarter = Field(END, description=f"The last quarter of a sample that starts in {START}.")
    warmup: int = Field(400, ge=10, le=1_000_000, description="Sweeps discarded in each chain.")
    draws: int = Field(
        500, ge=10, le=5000, description="Draws kept from each chain: four of Base, two a variant."
    )
    thin: int = Field(44, ge=1, le=10_000, description="Sweeps between the Base model's draws.")
    variants: tuple[str, ...] = Field(
        VARIANTS,
        max_length=100,
        description="Models to compare with Base, each as switches joined by `+`.",
    )
    variant_thin: int = Field(30, ge=1, le=10_000, description="Sweeps between a variant's draws.")
    first_origin: Quarter = Field("1999Q1", description="The first recursive sample's end.")
    last_outcome: Quarter = Field("2019Q4", description="The last quarter that scores forecasts.")
    origin_draws: int = Field(
        400, ge=10, le=5000, description="Draws kept at each recursive origin."
    )

    def required_file(self, raw: Path) -> Path:
        return find_file(raw, "other/HISTDATA.TXT")

    @property
    def recursive_variants(self) -> list[str]:
        """A change of prior is judged on the full sample alone."""
        return [name for name in self.variants if LOOSE not in switches_of(name)]

    @field_validator("variants")
    @classmethod
    def _order_switches(cls, variants: tuple[str, ...]) -> tuple[str, ...]:
        ordered = []
        for variant in variants:
            switches = {switch.strip() for switch in variant.split("+")}
            for unknown in sorted(switches - set(SWITCHES)):
                raise ValueError(
                    f"{unknown[:40]!r} is not a switch. Join any of these with +: "
                    f"{', '.join(SWITCHES)}."
                )
            ordered.append("+".join(switch for switch in SWITCHES if switch in switches))
        return tuple(dict.fromkeys(ordered))

    @model_validator(mode="after")
    def _quarters_in_order(self) -> Self:
        if not "1993Q1" <= self.first_origin < self.last_outcome <= self.end:
            raise ValueError(
                f"first_origin ({self.first_origin}) must be 1993Q1 or later, when the surveys "
                f"have begun, and before last_outcome ({self.last_outcome}), which may not follow "
                f"end ({self.end}). Move one of them."
            )
        return self
