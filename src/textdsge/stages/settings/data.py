"""The sample and the source of the observables, and the raw files that they call for."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from textdsge.sources.layout import find_fred, find_fred_qd
from textdsge.stages.settings.base import Quarter, Settings, existing_file

DATAFILE = "datafile"
STAND_IN_NOTE = "the investment price is a stand-in for PIRIC, built from FRED-QD deflators"
FRED_SERIES = (
    *("GDPDEF", "FEDFUNDS", "COMPRNFB", "A939RX0Q048SBEA"),
    *("PRS85006023", "CE16OV", "CNP16OV", "PIRIC"),
)
# Added to the message about a raw file that cannot be had.
WAYS_AROUND = {
    "fred/PIRIC.csv": "In place of PIRIC, --set data.investment_price=deflators uses a stand-in "
    "built from FRED-QD."
}


class DataSettings(Settings):
    start: Quarter = Field("1987Q3", description="The sample's first quarter.")
    end: Quarter = Field("2019Q4", description="The sample's last quarter.")
    investment_price: Literal["piric", "deflators"] = Field(
        "piric",
        description="The relative price of investment: FRED's PIRIC, as in the paper, or a "
        "stand-in built from FRED-QD's deflators.",
    )
    observables: Literal["datafile"] | Path | None = Field(
        None,
        description="Your own table of the model's observables, in place of FRED's series. "
        f"`{DATAFILE}` takes the model file's own data and sample.",
    )
    formulas: dict[str, Annotated[str, Field(coerce_numbers_to_str=True)]] = Field(
        {},
        description="Observables to build from the columns of `data.observables`, as in "
        "`{inflation: diff(log(deflator))}`.",
    )
    undated: bool = Field(
        False, description="Say on every exhibit that the quarters only count undated rows."
    )
    simulated: bool = Field(False, description="Mark every exhibit as made from simulated data.")
    gaps: tuple[Quarter, ...] = Field(
        (), description="Quarters in which the observables and your own blocks count as missing."
    )
    ragged_edge: bool = Field(
        False, description="Let series stop before `data.end`; their last quarters are gaps."
    )

    @property
    def centred(self) -> list[str]:
        """The observables whose zero depends on the sample."""
        built = [name for name, text in self.formulas.items() if "demean" in text.lower()]
        return built if self.observables else ["hours"]

    @field_validator("investment_price", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return value.strip().lower() if isinstance(value, str) else value

    @field_validator("observables", mode="before")
    @classmethod
    def _find_table(cls, table: Any) -> Any:
        return table if table in (None, DATAFILE) else existing_file(Path(str(table)))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start >= self.end:
            raise ValueError(
                f"the sample starts in {self.start} and ends in {self.end}. "
                "Put data.start before data.end."
            )
        if self.formulas and self.observables in (None, DATAFILE):
            raise ValueError("data.formulas needs a table. Name its file in data.observables.")
        return self


def fred_files(raw: Path, data: DataSettings) -> list[str]:
    """The FRED files behind the observables, which may not exist yet."""
    unused = "PIRIC" if data.investment_price == "deflators" else None
    return [str(find_fred(raw, name)) for name in FRED_SERIES if name != unused]


def fred_qd_files(raw: Path, data: DataSettings) -> list[str]:
    return [str(find_fred_qd(raw))] if data.investment_price == "deflators" else []
