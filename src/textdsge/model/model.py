"""A loaded model: its names, priors, solution, impulse responses and likelihood."""

import math
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Integral, Real

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.gains import Sample
from textdsge.kernels.solve.interpreter import evaluate
from textdsge.kernels.solve.program import Program
from textdsge.model.compile.compiler import compile_model
from textdsge.model.compile.unit_roots import Stationary, without_unobserved_unit_roots
from textdsge.model.dynare.definition import STEADY_STATE_TOLERANCE, Definition, suggest
from textdsge.model.frames import quarterly_numbers
from textdsge.model.likelihood import Likelihood
from textdsge.model.priors import prior_table
from textdsge.model.sample import as_sample
from textdsge.model.solution import Solution, solve
from textdsge.model.states import State, parse_state, with_states
from textdsge.model.units import check_units

UNIT_ROOT_ABOVE = 1 - 1e-6
MAX_HORIZON = 10_000


class Model:
    """Standard deviations are named `stderr_<name>`, and correlations `corr_<first>_<second>`."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._compiled = compile_model(definition)
        self.origin = definition.origin
        self.variables = definition.names("variable")
        self.shocks = definition.names("shock")
        self.observables = definition.observables
        self.estimated = list(definition.priors)
        self.priors = definition.priors
        self.prior_table = prior_table(self.priors.values())
        self.values = {
            name: float(self._compiled.program.registers[register])
            for name, register in self._compiled.registers.items()
        }
        self.labels = {name: self._label(name) for name in (*definition.symbols, *self.values)}
        self.tex = definition.tex
        self.notes = definition.notes
        self.steady_state_source = definition.steady_state_source
        self.estimation_obstacles = definition.estimation_obstacles

    def __repr__(self) -> str:
        return f"<Model {self.origin}: {len(self.variables)} variables, {len(self.shocks)} shocks>"

    @property
    def program(self) -> Program:
        """What the filter runs. It holds for every variable that is not `wandering`."""
        return self._stationary.program

    @property
    def wandering(self) -> list[str]:
        """The variables that follow a unit root on which no observable depends."""
        return [name for i, name in enumerate(self.variables) if i in self._stationary.wandering]

    @cached_property
    def _stationary(self) -> Stationary:
        return without_unobserved_unit_roots(self._compiled.program)

    @cached_property
    def is_stationary(self) -> bool:
        """Whether the filter has a stationary distribution to start from, at the file's values."""
        try:
            return self._solve(self.program, None).largest_root <= UNIT_ROOT_ABOVE
        except InputError:
            return False

    @property
    def likelihood_obstacles(self) -> list[str]:
        """Without a unit root to start diffusely, the diffuse filter is the ordinary one."""
        place, obstacles = self._definition.diffuse_filter, self._definition.likelihood_obstacles
        if not place or self.is_stationary:
            return obstacles
        return [
            *obstacles,
            f"{place}: the diffuse filter is not supported, and the model is not stationary at "
            "the file's values. Write it in growth rates or deviations from trend.",
        ]

    def program_at(self, parameters: Mapping[str, float] | None = None) -> Program:
        """The program at these parameter values. Those not named keep the file's."""
        registers = self.program.registers.copy()
        for name, value in ({} if parameters is None else parameters).items():
            if name not in self.values:
                raise InputError(f"{self.origin}: {self._why_not_settable(str(name))}")
            if not isinstance(value, (float, Real)):
                raise InputError(f"{self.origin}: `{name}` is given as {value!r}. Give a number.")
            registers[self._compiled.registers[name]] = value
        return self.program._replace(registers=registers)

    def steady_state(self, parameters: Mapping[str, float] | None = None) -> dict[str, float]:
        steady = self._evaluate(parameters)[self.program.steady]
        return dict(zip(self.variables, steady.tolist(), strict=False))

    def solve(self, parameters: Mapping[str, float] | None = None) -> Solution:
        """The unique stable solution, or an InputError that says why there is none."""
        return self._solve(self._compiled.program, parameters)

    def _solve(self, program: Program, parameters: Mapping[str, float] | None) -> Solution:
        registers = self._evaluate(parameters)
        for row, _, register in program.jacobian:
            if not math.isfinite(registers[register]):
                raise self._equation_error(row, "has no finite derivative at the steady state")
        try:
            return solve(program, registers, self._compiled.variables, len(self.variables))
        except InputError as reason:
            remedy = "Check the parameter values and the timing of the equations."
            raise InputError(f"{self.origin}: {reason}. {remedy}") from None

    def impulse_responses(
        self, parameters: Mapping[str, float] | None = None, horizon: int = 20
    ) -> pd.DataFrame:
        """Responses to shocks of one standard deviation, from impact (0) to `horizon`.

        The columns are `shock`, `horizon` and the observables, or all variables if there are none.
        """
        if not isinstance(horizon, Integral) or not 0 <= horizon <= MAX_HORIZON:
            raise InputError(f"horizon: got {horizon!r}. Give a whole number, 0 to {MAX_HORIZON}.")
        responses = self.solve(parameters).responses(horizon).reshape(-1, len(self.variables))
        index = pd.MultiIndex.from_product(
            [self.shocks, range(horizon + 1)], names=["shock", "horizon"]
        )
        table = pd.DataFrame(responses, index, self.variables)
        return table[self.observables or self.variables].reset_index(allow_duplicates=True)

    def likelihood(self, data: pd.DataFrame) -> Likelihood:
        """The log likelihood of `data`, as a function of the parameters."""
        return Likelihood(self.program_at, self.estimated, observed_sample(self, data))

    def _observed(self, data: pd.DataFrame) -> pd.DataFrame:
        if self.likelihood_obstacles:
            raise InputError("\n".join(self.likelihood_obstacles))
        if not self.observables:
            raise InputError(f"{self.origin}: nothing is observed. Add a `varobs` line.")
        data = quarterly_numbers(data, "The data", self.observables)
        data = self._logs(data) if self._definition.takes_logs_of_data else data
        check_units(self, data)
        if (choice := self._definition.sample_choice) and len(data) > choice[1]:
            advice = "does not cut the data here. Supply only the quarters that you want."
            warnings.warn(f"{choice[0]} {advice}", stacklevel=2)
        return data

    def _logs(self, levels: pd.DataFrame) -> pd.DataFrame:
        if (levels <= 0).any(axis=None):
            raise InputError(
                f"{self.origin}: the loglinear option takes logs of the data, but some are not "
                "positive. If they are in logs already, add the option logdata."
            )
        return levels.apply(np.log)

    def _evaluate(self, parameters: Mapping[str, float] | None) -> Floats:
        """The registers at the steady state, or an InputError that says why there is none."""
        registers = evaluate(self.program_at(parameters))
        for name, register in self._compiled.registers.items():
            if math.isnan(registers[register]):
                raise InputError(f"{self.origin}: `{name}` is not a number. Give it a value.")
        for register, message in self._compiled.conditions:
            if registers[register]:
                raise InputError(f"{message} {self._remedy}")
        for name, value in zip(self.variables, registers[self.program.steady], strict=False):
            if not math.isfinite(value):
                raise InputError(
                    f"{self.origin}: no steady state: `{name}` comes out as {value}. {self._remedy}"
                )
        residuals = registers[self._compiled.residuals]
        worst = int(np.argmax(np.abs(residuals)))
        if not abs(residuals[worst]) < STEADY_STATE_TOLERANCE:
            problem = f"is off by {residuals[worst]:.3g}, so no steady state was found"
            raise self._equation_error(worst, problem)
        return registers

    @property
    def _remedy(self) -> str:
        source = self.steady_state_source
        where = source if source.endswith(".m") else f"the {source} block"
        return f"Check the parameter values and {where}."

    def _equation_error(self, row: int, problem: str) -> InputError:
        _, place, name = self._compiled.equations[row]
        equation = f"the equation '{name}'" if name else "this equation"
        return InputError(f"{place}: {equation} {problem}. {self._remedy}")

    def _why_not_settable(self, name: str) -> str:
        if name in self._definition.names("parameter"):
            if name not in (self._definition.steady_state or {}):
                return f"`{name}` has no value and is not used. Leave it out."
            return f"`{name}` is computed by {self.steady_state_source}. Set what it depends on."
        return f"no parameter is named `{name}`. {suggest(name, self.values)}"

    def _label(self, name: str) -> str:
        labels = self._definition.labels
        if name in labels:
            return labels[name]
        if name.startswith("corr_"):
            return name
        subject = name.removeprefix("stderr_")
        return f"{labels[subject]}: {'shock' if subject in self.shocks else 'measurement error'} sd"


def observed_data(model: Model, data: pd.DataFrame) -> pd.DataFrame:
    """The data as the model's likelihood sees them, after all of its checks and transforms."""
    return model._observed(data)


def observed_sample(model: Model, data: pd.DataFrame) -> Sample:
    return as_sample(observed_data(model, data).to_numpy())


def extend_model(model: Model, states: Sequence[str]) -> Model:
    """The model with a variable for each lag or log among `states`, which are checked."""
    parsed = list(map(parse_state, states))
    for place, state in enumerate(parsed):
        _check_state(model, state)
        if state in parsed[:place]:
            raise InputError(f"The states to load on name `{state}` twice. Name it once.")
    if all(state.variable in (*model.variables, *model.shocks) for state in parsed):
        return model
    return Model(with_states(model._definition, parsed))


def _check_state(model: Model, state: State) -> None:
    refusal = f"{model.origin}: the non-core series cannot load on `{str(state)[:40]}`"
    names = [*model.variables, *model.shocks]
    if state.name not in names:
        which = "which" if state == State(state.name) else f"as `{state.name[:40]}`"
        raise InputError(
            f"{refusal}, {which} is no variable or shock of the model. Choose among: "
            f"{', '.join(names[:100])}."
        )
    if state.name in model.wandering:
        raise InputError(f"{refusal}, which has a unit root. Load on its growth rate.")
    is_logged = model._definition.loglinear and state.name in model.variables
    if state.in_logs and not is_logged and model.steady_state().get(state.name, 0) <= 0:
        raise InputError(
            f"{refusal}: the steady state of `{state.name}` is not positive, so it has no log. "
            f"Load on `{state._replace(in_logs=False)}`."
        )
