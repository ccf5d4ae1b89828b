"""A loaded model: its names, priors, solution, impulse responses and likelihood."""

import math
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from numbers import Integral, Real

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.solve.interpreter import evaluate
from textdsge.kernels.solve.program import ROOT_LIMIT, Program
from textdsge.model.compile.compiler import compile_model
from textdsge.model.compile.unit_roots import Stationary, without_unobserved_unit_roots
from textdsge.model.conditioning import undetermined_variables
from textdsge.model.dynare.definition import STEADY_STATE_TOLERANCE, Definition, suggest
from textdsge.model.identification import identification_table
from textdsge.model.inputs import read_data, read_mode_file
from textdsge.model.likelihood import Likelihood
from textdsge.model.observed import Observer
from textdsge.model.priors import prior_table
from textdsge.model.sample import special_options
from textdsge.model.solution import UNIT_ROOT_ABOVE, Solution, solve
from textdsge.model.states import State, parse_state, with_states
from textdsge.model.trials import MOST_PRIOR_DRAWS, Trial, Trials
from textdsge.model.unit_roots import unit_root_basis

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
        self.likelihood_obstacles = definition.likelihood_obstacles
        self.estimation_obstacles = definition.estimation_obstacles

    def __repr__(self) -> str:
        return f"<Model {self.origin}: {len(self.variables)} variables, {len(self.shocks)} shocks>"

    @cached_property
    def program(self) -> Program:
        """What the filter runs. It holds for every variable that is not `wandering`."""
        allows_roots = self._definition.options.lik_init not in (1, 5)
        if allows_roots and any(unit_root_basis(own.solution).size for own in self._trials.nearby):
            return self._stationary.program._replace(root_limit=ROOT_LIMIT)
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
            return self._trials.solve({}).largest_root <= UNIT_ROOT_ABOVE
        except InputError:
            return False

    @cached_property
    def _trials(self) -> Trials:
        given = {name: self.values[name] for name in self.estimated}
        means = {name: own.mean for name, own in self.priors.items() if own.is_stated}
        starts = [given | means | self._definition.starts, given]
        try:
            starts.insert(0, starts[0] | read_mode_file(self._definition))
        except InputError as error:  # It is only a start.
            warnings.warn(f"{error} The search for the mode goes without it.", stacklevel=2)
        distinct = [start for i, start in enumerate(starts) if start not in starts[:i]]
        return Trials(partial(self._solve, self._stationary.program), self.priors, distinct)

    @cached_property
    def _observer(self) -> Observer:
        return Observer(self._definition, self.program, self._trials)

    def program_at(self, parameters: Mapping[str, float] | None = None) -> Program:
        """The program at these parameter values. Those not named keep the file's."""
        return self.program._replace(registers=self._registers(parameters))

    def _registers(self, parameters: Mapping[str, float] | None) -> Floats:
        registers = self._compiled.program.registers.copy()
        for name, value in ({} if parameters is None else parameters).items():
            if name not in self.values:
                raise InputError(f"{self.origin}: {self._why_not_settable(str(name))}")
            if not isinstance(value, (float, Real)):
                raise InputError(f"{self.origin}: `{name}` is given as {value!r}. Give a number.")
            registers[self._compiled.registers[name]] = value
        return registers

    def steady_state(self, parameters: Mapping[str, float] | None = None) -> dict[str, float]:
        steady = self._evaluate(parameters)[self._compiled.program.steady]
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
        solution = self.solve(parameters)
        if doubt := numerical_doubt(self, parameters):
            warnings.warn(doubt, stacklevel=2)
        responses = solution.responses(horizon).reshape(-1, len(self.variables))
        index = pd.MultiIndex.from_product(
            [self.shocks, range(horizon + 1)], names=["shock", "horizon"]
        )
        table = pd.DataFrame(responses, index, self.variables)
        return table[self.observables or self.variables].reset_index(allow_duplicates=True)

    def read_data(self, start: str | pd.Period | None = None) -> pd.DataFrame:
        """The observables in the file's `datafile`, cut to its `first_obs` and `nobs`.

        Undated rows are numbered as Dynare numbers them. With `start`, such as "1959Q1", they are
        dated instead: it is the quarter of the first row that is returned.
        """
        return read_data(self._definition, start)

    def likelihood(self, data: pd.DataFrame) -> Likelihood:
        """The log likelihood of `data`, as a function of the parameters."""
        observer, data = self._observer, observed_data(self, data)
        # A call may set any parameter, so only a fault that outlasts them all is certain.
        rng, fixed = np.random.default_rng(0), sorted(self.values.keys() - self.priors.keys())
        elsewhere = {name: self.values[name] * rng.uniform(0.998, 0.999) for name in fixed}
        elsewhere |= {f"stderr_{s}": 1.0 for s in self.shocks if elsewhere.get(f"stderr_{s}") == 0}
        observer.refuse_hopeless(data, elsewhere)
        reconsider = partial(observer.reconsider, data)
        return Likelihood(self.program_at, self.estimated, observer.sample(data), reconsider)

    def identification(self, parameters: Mapping[str, float] | None = None) -> pd.DataFrame:
        """Iskrev's rank test of local identification, with a row for each estimated parameter.

        `identified` says whether the observables' means and autocovariances pin it down.
        `confounded_with` names the parameters that can offset it; if it is empty and the parameter
        is not identified, the parameter has no effect. `collinearity` runs from 0 to 1, and is near
        1 if the others can almost offset it. The test is made at `parameters`, or else at a few
        arbitrary points near the file's starting values.
        """
        if not self.estimated or not self.observables:
            raise InputError(
                f"{self.origin}: there is nothing to identify. Add estimated_params and varobs."
            )
        trials = self._trials
        if parameters is None:
            require_solvable(self)
            return identification_table(trials, trials.nearby)
        values = {name: self.values[name] for name in self.estimated} | dict(parameters)
        return identification_table(trials, [Trial(values, trials.solve(values))])

    def _evaluate(self, parameters: Mapping[str, float] | None) -> Floats:
        """The registers at the steady state, or an InputError that says why there is none."""
        program = self._compiled.program
        registers = evaluate(program._replace(registers=self._registers(parameters)))
        for name, register in self._compiled.registers.items():
            if math.isnan(registers[register]):
                raise InputError(f"{self.origin}: `{name}` is not a number. Give it a value.")
        for register, message in self._compiled.conditions:
            if registers[register]:
                raise InputError(f"{message} {self._remedy}")
        for name, value in zip(self.variables, registers[program.steady], strict=False):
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


def numerical_doubt(model: Model, parameters: Mapping[str, float] | None = None) -> str | None:
    """A warning about the responses, if there are any."""
    try:
        solution = model.solve(parameters)
    except InputError:
        return None
    compiled, registers = model._compiled, model._evaluate(parameters)
    names = undetermined_variables(compiled.program, registers, compiled.variables, solution)
    if not names:
        return None
    named = ", ".join(names[:10]) + " and others" * (len(names) > 10)
    return (
        f"{model.origin}: the responses of {named} "
        "are numerically undetermined: they change with the last digits of the coefficients. Look "
        "for equations that nearly repeat each other, or for the log of a steady state of zero."
    )


def require_solvable(model: Model) -> None:
    """Refuse a model that solves neither near the file's values nor at draws from its priors."""
    trials = model._trials
    if not trials.nearby:
        try:
            trials.solve(trials.starts[0])
        except InputError as error:
            priors = model.priors.values()
            drawn = bool(priors) and all(prior.is_proper for prior in priors)
            elsewhere = f"at any of {MOST_PRIOR_DRAWS} draws from its priors" if drawn else "nearby"
            raise InputError(f"{error} Nor does the model solve {elsewhere}.") from None


def starting_points(model: Model) -> list[dict[str, float]]:
    """The estimated parameters in any mode file, at their starting values, and as calibrated."""
    return model._trials.starts


def observed_data(model: Model, data: pd.DataFrame) -> pd.DataFrame:
    """The data as the model's likelihood sees them, after all of its checks and transforms."""
    return model._observer.data(data)


def observed_sample(model: Model, observed: pd.DataFrame) -> Sample:
    """From `observed_data`, for a model that is to be estimated. A hopeless one is refused."""
    model._observer.refuse_hopeless(observed, {})
    return model._observer.sample(observed)


def require_plain_filter(model: Model, purpose: str) -> None:
    """For the estimators that have a state space of their own."""
    asked = special_options(model._definition)
    if asked := asked or ["diffuse_filter"] * (model.program.root_limit > 1):
        raise InputError(
            f"{model.origin}: {purpose} cannot use {' or '.join(asked)}. Take that out of the file."
        )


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
