"""Public stand-ins for the paper's series (section 6), in percent a quarter."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.frbus import read_frbus
from textdsge.sources.publishers.fred import read_fred, read_fred_qd
from textdsge.sources.publishers.spf import read_long_run, read_spf
from textdsge.sources.publishers.yields import read_yields
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.series import write_series
from textdsge.studies.chicago_fed.settings import PANDEMIC, SAMPLES

# FRED-QD's real spending and price index
GOODS = {
    "gdp": ("GDPC1", "GDPCTPI"),
    "nondurables": ("PCNDx", "DNDGRG3Q086SBEA"),
    "services": ("PCESVx", "DSERRG3Q086SBEA"),
    "durables": ("PCDGx", "DDURRG3Q086SBEA"),
    "fixed_investment": ("FPIx", "GPDICTPI"),
}
FRED_QD = (*(name for good in GOODS.values() for name in good), "PCEPILFE", "CPILFESL", "AHETPIx")
FRBUS = ("N16", "LWW", "QLWW", "LFPR", "QLFPR", "LUR")
# The yearly depreciation and service flow of consumer durables (6.1)
DEPRECIATION, SERVICE_FLOW = 0.194, 0.29
GUIDANCE, SURVEYED = range(1, 11), range(1, 5)
NEEDED = pd.period_range(pd.Period(SAMPLES["first_sample"][0]) - 1, PANDEMIC[-1], freq="Q")
SURVEYS_NEEDED = NEEDED[SAMPLES["second_sample"][0] <= NEEDED]


class Good(NamedTuple):
    quantity: pd.Series
    price: pd.Series


def build_stand_ins(
    *,
    fred_qd: Path,
    funds_rate: Path,
    natural_rate: Path,
    frbus: Path,
    yields: Path,
    spf: Path,
    observables: Path,
) -> None:
    """Stage: every observable of both samples, up to the last quarter of the national accounts."""
    levels = _covering(read_fred_qd(fred_qd, FRED_QD), fred_qd)
    board = _covering(read_frbus(frbus, (*FRBUS, "PIECI")), frbus, positive=False)
    labour = _covering(board[list(FRBUS)], frbus)
    natural = _covering(to_quarters(read_fred(natural_rate, "NROU").to_frame()), natural_rate)
    rate = _covering(_last_month(read_fred(funds_rate, "FEDFUNDS").to_frame()), funds_rate)
    if rate["FEDFUNDS"].max() < 0.2:
        raise InputError(f"{funds_rate}: the rates look like decimals. Supply percent a year.")
    curve = _last_month(read_yields(yields, range(3, 3 * GUIDANCE[-1] + 1, 3)))
    parts = [
        national_accounts(levels, labour["N16"]),
        _prices_and_wages(levels, board["PIECI"] / 4),
        _hours(labour, natural["NROU"]).rename("hours"),
        rate["FEDFUNDS"].rename("funds_rate") / 4,
        forward_rates(_covering(curve, yields, positive=False)) / 4,
        _covering(_surveys(spf), spf, SURVEYS_NEEDED, positive=False),
    ]
    table = pd.concat(parts, axis=1, sort=True)
    write_series(table.loc[NEEDED[1] : table["gdp_growth"].last_valid_index()], observables)


def fisher(*goods: Good) -> Good:
    """The chain-weighted aggregate (51). A negative quantity subtracts its good."""

    def spending(price_lag: int, quantity_lag: int) -> pd.Series:
        return sum(g.price.shift(price_lag) * g.quantity.shift(quantity_lag) for g in goods)

    nominal = spending(0, 0)
    growth = np.sqrt(nominal / spending(0, 1) * spending(1, 0) / spending(1, 1))
    quantity = growth.fillna(1.0).cumprod().where(nominal.notna())
    return Good(quantity, nominal / quantity)


def national_accounts(levels: pd.DataFrame, population: pd.Series) -> pd.DataFrame:
    """The model-consistent measures of 6.1, without government capital."""
    goods = {name: Good(levels[real], levels[price]) for name, (real, price) in GOODS.items()}
    durables, wear = goods["durables"], 1 - (1 - DEPRECIATION) ** 0.25
    stock = durables.quantity.ewm(alpha=wear, adjust=False).mean() / (4 * wear)
    flow = Good(SERVICE_FLOW * stock.shift(), durables.price)

    gdp = fisher(goods["gdp"], flow)
    consumption = fisher(goods["nondurables"], goods["services"], flow)
    investment = fisher(durables, goods["fixed_investment"])
    residual = fisher(gdp, *(Good(-g.quantity, g.price) for g in (consumption, investment)))
    series = {
        "gdp_growth": gdp.quantity / population,
        "consumption_growth": consumption.quantity / population,
        "investment_growth": investment.quantity / population,
        "relative_price": consumption.price / investment.price,
        "durables_inflation": durables.price,
        "residual_inflation": residual.price / consumption.price,
    }
    return _growth(pd.DataFrame(series))


def forward_rates(yields: pd.DataFrame) -> pd.DataFrame:
    """The rate over the k-th quarter ahead, from end-of-quarter yields by maturity in months."""
    total = {0: 0.0} | {k: k * yields[3 * k] for k in GUIDANCE}
    return pd.DataFrame({f"funds_rate_{k}": total[k] - total[k - 1] for k in GUIDANCE})


def _prices_and_wages(levels: pd.DataFrame, employment_cost_growth: pd.Series) -> pd.DataFrame:
    series = {
        "core_pce": levels["PCEPILFE"],
        "core_cpi": levels["CPILFESL"],
        "market_pce": np.nan,  # no stand-in
        "earnings": levels["AHETPIx"],  # FRED-QD has deflated it by core PCE prices
    }
    growth = _growth(pd.DataFrame(series))
    return growth.assign(compensation=employment_cost_growth - growth["core_pce"])


def _hours(labour: pd.DataFrame, natural_rate: pd.Series) -> pd.Series:
    """The workweek, participation and the employment rate, each against its trend (6.2)."""
    employment = (100 - labour["LUR"]) / (100 - natural_rate)
    return 100 * np.log(
        labour["LWW"] / labour["QLWW"] * labour["LFPR"] / labour["QLFPR"] * employment
    )


def _surveys(path: Path) -> pd.DataFrame:
    near = read_spf(path, ("COREPCE", "CPI", "RGDP"))
    far = read_long_run(path, ("PCE10", "CPI10"))
    yearly = {"pce_40": far["PCE10"], "cpi_40": far["CPI10"]}
    for name, variable in (("pce", "COREPCE"), ("cpi", "CPI")):
        yearly |= {f"{name}_{ahead}": near[variable, ahead] for ahead in SURVEYED}
    growth = 400 * np.log(near["RGDP"]).diff(axis=1)  # at an annual rate, as in 6.1.1
    inflation = 25 * np.log1p(pd.DataFrame(yearly) / 100)
    return inflation.join(growth[list(SURVEYED)].add_prefix("gdp_"))


def _growth(levels: pd.DataFrame) -> pd.DataFrame:
    return 100 * np.log(levels).diff()


def _last_month(frame: pd.DataFrame) -> pd.DataFrame:
    """Each quarter's last month. A quarterly table stays as it is."""
    last = frame[frame.index.month % 3 == 0]
    return last.set_axis(last.index.asfreq("Q"))


def _covering(
    frame: pd.DataFrame, path: Path, needed: pd.PeriodIndex = NEEDED, positive: bool = True
) -> pd.DataFrame:
    for name, column in frame.reindex(needed).items():
        for quarter in column.index[column.isna()]:
            raise InputError(
                f"{path}: {name} has no value for {quarter}. The Chicago Fed model needs "
                f"{needed[0]} to {needed[-1]}; download the whole file."
            )
        for quarter in column.index[column <= 0] if positive else ():
            raise InputError(
                f"{path}, {quarter}: {name} is {column[quarter]:g}, but must be positive. Supply "
                "levels, not growth rates."
            )
    return frame
