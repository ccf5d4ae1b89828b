"""Turn a model of components and its data into the tables of the compiled Gibbs sampler."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from textdsge.inference.components.model import (
    ONE,
    PRESAMPLE,
    UNBOUNDED,
    Components,
    Factor,
    InverseGamma,
    Polynomial,
)
from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.linalg.banded import Band, empty_band
from textdsge.kernels.mcmc.bilinear import System
from textdsge.kernels.mcmc.bilinear_gibbs import advance

# A whole bounded path would hardly ever be drawn inside its bounds, so this many periods are.
WINDOW = 20


class ComponentsChain:
    """`data` has a row a period, presample included, and NaN for gaps."""

    def __init__(self, model: Components, data: pd.DataFrame, rng: np.random.Generator) -> None:
        self.model, self.rng = model, rng
        self.rows = {name: row for row, name in enumerate([ONE, *model.variables])}
        self.values = np.ones((len(self.rows), len(data)))
        filled = data.interpolate(limit_direction="both").fillna(0.0)
        for name, variable in model.variables.items():
            row = self.values[self.rows[name]]
            if isinstance(prior := model.priors.get(name), InverseGamma):
                row[:] = prior.scale / rng.gamma(prior.shape)
            elif isinstance(variable.start, str):
                periods = np.arange(len(data))
                row[:] = np.polynomial.Polynomial.fit(periods, filled[variable.start], 2)(periods)
            else:
                row[:] = filled[name] if variable.kind == "series" else variable.start
        self.observe(data)

    def observe(self, data: pd.DataFrame) -> None:
        """Carry on with other data, which may be longer. Paths are extended flat."""
        added = len(data) - self.values.shape[1]
        self.values = np.pad(self.values, [(0, 0), (0, added)], mode="edge")
        gaps = {}
        for name, variable in self.model.variables.items():
            if variable.kind == "series":
                column = data[name].to_numpy()
                gaps[name] = np.isnan(column)
                np.copyto(self.values[self.rows[name]], column, where=~gaps[name])
        self.system, self.band = _Tables(self.model, self.rows, gaps, len(data)).build()

    def warm_up(self, sweeps: int) -> None:
        """The variances wait for the first tenth, or misplaced paths would inflate them."""
        waiting = self.system._replace(variances=self.system.variances[:0])
        advance(waiting, self.band, self.values, sweeps // 10, self.rng)
        self.advance(sweeps - sweeps // 10)

    def advance(self, sweeps: int) -> None:
        advance(self.system, self.band, self.values, sweeps, self.rng)

    def sample(self, draws: int, thin: int, periods: int | None = None) -> dict[str, Floats]:
        """(draws, periods) for each variable, in its last `periods` or in all."""
        latest = self.values[:, -periods:] if periods else self.values
        kept = np.empty((draws, *latest.shape))
        for draw in kept:
            self.advance(thin)
            draw[:] = latest
        return {name: kept[:, self.rows[name]] for name in self.model.variables}


@dataclass
class _Tables:
    model: Components
    rows: Mapping[str, int]
    gaps: Mapping[str, np.ndarray]
    periods: int
    terms: list[tuple[int, ...]] = field(default_factory=list)
    multiples: list[float] = field(default_factory=list)

    def build(self) -> tuple[System, Band]:
        equations, precisions = self._equations()
        scaled = {equation.variance: e for e, equation in enumerate(self.model.equations)}
        entered: dict[str, set[int]] = {name: set() for name in self.rows}
        for e, equation in enumerate(self.model.equations):
            for name, _ in (factor for factors in equation.residual.terms for factor in factors):
                entered[name].add(e)

        priors = {n: p for n, p in self.model.priors.items() if isinstance(p, InverseGamma)}
        blocks, links, slots, sources = (list[tuple[int, ...]]() for _ in range(4))
        unknowns, numbers = np.empty((0, 3), np.int64), np.empty((0, self.periods), np.int64)
        for names in self._blocks():
            low, first_link = len(unknowns), len(links)
            own, numbered = self._number(names, low)
            for e in sorted(set().union(*(entered[name] for name in names))):
                slopes = _derivatives(self.model.equations[e].residual, names)
                links.append((e, len(slots), len(slots) + len(slopes)))
                for (name, lag), slope in slopes.items():
                    slots.append(self._store(slope))
                    sources.append((len(numbers) + names.index(name), lag, e))
            unknowns, numbers = np.vstack([unknowns, own]), np.vstack([numbers, numbered])
            is_bounded = len(names) == 1 and self._is_bounded_walk(names[0])
            window, noisy = WINDOW if is_bounded else -1, scaled.get(names[0], -1)
            collapsed = self._collapsed(names, entered[names[0]], list(priors))
            blocks.append((first_link, len(links), low, len(unknowns), window, noisy, *collapsed))

        row, lag, owner = np.array(sources).T
        places = numbers[row[:, None], np.arange(self.periods) - lag[:, None]]
        places[precisions[owner] == 0] = -1
        walks = {self.model.laws[n].variance: self.rows[n] for n in self._bounded_walks()}
        system = System(
            terms=np.array(self.terms),
            multiples=np.array(self.multiples, float),
            equations=equations,
            precisions=precisions,
            blocks=np.array(blocks),
            links=np.array(links),
            slots=np.array(slots),
            places=places,
            unknowns=unknowns,
            bounds=np.array([UNBOUNDED, *(v.bounds for v in self.model.variables.values())]),
            roles=self._roles(),
            variances=np.array(
                [(scaled[name], walks.get(name, -1)) for name in priors], np.int64
            ).reshape(-1, 2),
            priors=np.array(list(priors.values()), float).reshape(-1, 2),
        )
        return system, empty_band(_envelope(system))

    def _store(self, polynomial: Polynomial) -> tuple[int, int]:
        for factors, multiple in polynomial.terms.items():
            if len(factors) > 2:
                raise ValueError(f"{factors} is a product of more than two variables")
            (left, left_lag), (right, right_lag), *_ = *factors, (ONE, 0), (ONE, 0)
            self.terms.append((self.rows[left], left_lag, self.rows[right], right_lag))
            self.multiples.append(multiple)
        return len(self.terms) - len(polynomial.terms), len(self.terms)

    def _equations(self) -> tuple[Indices, Floats]:
        table, precisions = [], np.zeros((len(self.model.equations), self.periods))
        for equation, precision in zip(self.model.equations, precisions, strict=True):
            start, stop, variance = equation.start, equation.stop or self.periods, equation.variance
            if isinstance(variance, str):
                precision[start:stop] = 1.0
                scale = self.rows[variance], self.model.variables[variance].kind == "volatility"
            else:
                precision[start:stop], scale = 1 / variance, (self.rows[ONE], False)
            if equation.needs:
                precision[self.gaps[equation.needs]] = 0.0
            table.append((*self._store(equation.residual), start, stop, *scale))
        return np.array(table), precisions

    def _blocks(self) -> Iterator[list[str]]:
        """Volatilities come last: at a chain's start, a residual may be exactly zero."""
        variables = self.model.variables
        dropped = {equation.needs for equation in self.model.equations}
        drawn = [
            name
            for name, variable in variables.items()
            if variable.kind != "variance"
            and name not in dropped
            and (variable.kind != "series" or self.gaps[name].any())
        ]
        named = {name for block in self.model.blocks for name in block}
        alone = sorted(
            (name for name in drawn if name not in named),
            key=lambda name: variables[name].kind == "volatility",
        )
        for block in (*self.model.blocks, *((name,) for name in alone)):
            if names := [name for name in block if name in drawn]:
                yield names

    def _number(self, names: list[str], low: int) -> tuple[Indices, Indices]:
        """A block's unknowns, by period and then its constants; and each one's number."""
        constant = np.array([self.model.variables[name].is_constant for name in names])
        rows = np.array([self.rows[name] for name in names])
        unknown = np.array([self.gaps.get(name, np.ones(self.periods, bool)) for name in names])
        period, member = np.nonzero((unknown & ~constant[:, None]).T)
        numbers = np.full(unknown.shape, -1)
        numbers[member, period] = low + np.arange(len(period))
        numbers[constant] = low + len(period) + np.arange(constant.sum())[:, None]
        constants = [(row, 0, self.periods) for row in rows[constant]]
        return np.vstack([np.column_stack([rows[member], period, period + 1]), *constants]), numbers

    def _collapsed(self, names: list[str], entered: set[int], variances: list[str]) -> list[int]:
        """For a drifting coefficient with a normal conditional: its steps' and noise's variance."""
        model, name = self.model, names[0]
        variable, looped = model.variables[name], {own for loop in model.loops for own in loop}
        is_normal = len(names) == 1 and variable.bounds == UNBOUNDED and name not in looped
        if variable.kind == "drift" and is_normal:
            steps = model.laws[name].variance
            others = {model.equations[e].variance for e in entered}.intersection(variances)
            if steps in others and len(others) == 2:
                return [variances.index(str(own)) for own in (steps, *others - {steps})]
        return [-1, -1]

    def _is_bounded_walk(self, name: str) -> bool:
        variable = self.model.variables[name]
        return variable.bounds != UNBOUNDED and not variable.is_constant

    def _bounded_walks(self) -> list[str]:
        return list(filter(self._is_bounded_walk, self.model.variables))

    def _roles(self) -> Indices:
        roles = np.full((len(self.rows), 4), -1)
        for name in self._bounded_walks():
            roles[self.rows[name], 0] = self.rows[str(self.model.laws[name].variance)]
        for one, other in self.model.loops:
            roles[self.rows[one], 1:3] = self.rows[other], PRESAMPLE
            roles[self.rows[other], 1:3] = self.rows[one], PRESAMPLE
        for pair in self.model.autoregressions:
            holding = [block for block in self.model.blocks if set(pair) & set(block)]
            if not holding or any(block[:2] != pair for block in holding):
                raise ValueError(f"{pair} must open a block, in that order")
            roles[self.rows[pair[1]], 3] = 1
        return roles


def _derivatives(residual: Polynomial, names: list[str]) -> dict[Factor, Polynomial]:
    slopes: dict[Factor, dict[tuple[Factor, ...], float]] = {}
    for factors, multiple in residual.terms.items():
        inside = [factor for factor in factors if factor[0] in names]
        if len(inside) > 1:
            raise ValueError(f"{inside} multiply each other, so they cannot share a block")
        for factor in inside:
            slopes.setdefault(factor, {})[tuple(f for f in factors if f != factor)] = multiple
    return {factor: Polynomial(terms) for factor, terms in slopes.items()}


def _envelope(system: System) -> Indices:
    """For each unknown, the first one with which it shares an equation."""
    count, places = len(system.unknowns), system.places
    lowest = np.minimum.reduceat(np.where(places < 0, count, places), system.links[:, 1])
    by_slot = np.repeat(lowest, system.links[:, 2] - system.links[:, 1], axis=0)
    first = np.arange(count)
    np.minimum.at(first, places[places >= 0], by_slot[places >= 0])
    return first
