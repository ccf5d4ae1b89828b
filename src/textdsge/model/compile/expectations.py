"""Observed expectations, from powers of the transition matrix instead of leads.

An observable that appears only in its own equation moves nothing else. With x_t = G s_{t-1} + ...
and s_t = A s_{t-1} + ..., a lead in that equation is E_t x_{t+k} = G A^(k-1) s_t. So the model is
solved without it, and a 40-quarter average costs 40 small products rather than 39 more variables.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.solve.program import Program
from textdsge.model.compile.compiler import Compiled, compile_model
from textdsge.model.dynare.definition import Definition
from textdsge.model.graph import Node, Symbol


class Leads(NamedTuple):
    """One entry for each lead that was taken out of an observable's equation."""

    targets: Indices  # the distinct variables that are expected
    observable: Indices
    target: Indices  # an index into `targets`
    quarters: Indices
    slope: Indices  # the register of the equation's derivative in the lead
    own_slope: Indices  # and of that in the observable


def compile_without_leads(model: Definition) -> tuple[Compiled, Leads]:
    """The model with its observed expectations held at their steady state, and those leads."""
    graph, owners = model.graph, _measurement_equations(model)
    stand_ins: dict[Symbol, Symbol] = {}

    # Each lead passes through the compiler as a shock, which leaves its derivative in a register.
    def as_shock(symbol: Symbol) -> Node | None:
        if symbol.kind != "variable" or symbol.shift < 1:
            return None
        shock = stand_ins.setdefault(symbol, Symbol("shock", f"{symbol.name}(+{symbol.shift})?"))
        return graph.add(graph.symbol(Symbol("steady", symbol.name)), graph.symbol(shock))

    equations = [
        e._replace(residual=graph.substitute([e.residual], as_shock)[0]) if row in owners else e
        for row, e in enumerate(model.equations)
    ]
    symbols = model.symbols | {shock.name: shock for shock in stand_ins.values()}
    compiled = compile_model(replace(model, equations=equations, symbols=symbols))
    program, leads = _split_off(compiled, owners, list(stand_ins))
    return compiled._replace(program=program), leads


def _measurement_equations(model: Definition) -> dict[int, str]:
    """The equations that define an observable which appears nowhere else, nor with another date."""
    if model.loglinear or model.deflators or model.predetermined:
        return {}  # these change what a lead means
    used = [model.graph.symbols([equation.residual]) for equation in model.equations]
    everywhere = [*used, model.graph.symbols(model.expected.values())]
    uses = Counter(s.name for symbols in everywhere for s in symbols if s.kind == "variable")
    alone = {Symbol("variable", name) for name in model.observables if uses[name] == 1}
    return {row: s.name for row, symbols in enumerate(used) for s in symbols if s in alone}


def _split_off(
    compiled: Compiled, owners: dict[int, str], leads: list[Symbol]
) -> tuple[Program, Leads]:
    program, variables = compiled.program, compiled.variables
    shocks = len(program.shock_covariance) - len(leads)
    first = len(variables) + len(program.lagged) + len(program.leading) + shocks
    is_lead = program.jacobian[:, 1] >= first
    registers = {(row, column): register for row, column, register in program.jacobian.tolist()}
    targets = sorted({variables.index(lead.name) for lead in leads})
    table = []
    for row, column, register in program.jacobian[is_lead].tolist():
        lead, own = leads[column - first], variables.index(owners[row])
        target = targets.index(variables.index(lead.name))
        observable = program.observed.tolist().index(own)
        table.append((observable, target, lead.shift, register, registers[row, own]))
    shorter = program._replace(
        jacobian=program.jacobian[~is_lead],
        shock_covariance=program.shock_covariance[:shocks, :shocks].copy(),
    )
    columns = np.array(table, dtype=np.int64).reshape(-1, 5).T
    return shorter, Leads(np.array(targets, dtype=np.int64), *columns)


class Expectations:
    """What the leads add to the observables' rules, for a stack of solutions."""

    def __init__(self, program: Program, leads: Leads, rules: Floats, registers: Floats) -> None:
        """`rules` is (stack, variables, states + shocks), and `registers` (stack, registers)."""
        self._leads, self._registers, self._next = leads, registers, rules[:, program.lagged]
        stack, states = self._next.shape[:2]
        horizon, self._transition = leads.quarters.max(initial=1), self._next[..., :states]
        self._powers = np.empty((stack, horizon, len(leads.targets), states))  # G A^k
        self._powers[:, 0] = rules[:, leads.targets, :states]
        for k in range(1, horizon):
            self._powers[:, k] = self._powers[:, k - 1] @ self._transition
        self._terms = self._powers[:, leads.quarters - 1, leads.target]  # one for each lead
        self._owners = _indicator(leads.observable, len(program.observed))
        self._weights = -registers[:, leads.slope] / registers[:, leads.own_slope]
        self._loadings = self._owners @ (self._weights[..., None] * self._terms)
        self.rules: Floats = self._loadings @ self._next

    def slopes(self, in_rules: Floats) -> tuple[Floats, Floats, Floats]:
        """From slopes in `rules`, those in the targets' rules, the states', and the registers."""
        leads, states = self._leads, self._next.shape[1]
        in_next = self._loadings.mT @ in_rules
        in_terms = self._owners.T @ in_rules @ self._next.mT
        stack, horizon, targets = self._powers.shape[:3]
        places = _indicator((leads.quarters - 1) * targets + leads.target, horizon * targets)
        in_powers = (places @ (self._weights[..., None] * in_terms)).reshape(self._powers.shape)
        flipped = np.ascontiguousarray(self._transition.mT)
        for k in range(horizon - 1, 0, -1):
            in_powers[:, k - 1] += in_powers[:, k] @ flipped
        shape = (stack, (horizon - 1) * targets, states)
        earlier, later = self._powers[:, :-1].reshape(shape), in_powers[:, 1:].reshape(shape)
        in_next[..., :states] += earlier.mT @ later
        in_targets = np.zeros((stack, targets, in_rules.shape[2]))
        in_targets[..., :states] = in_powers[:, 0]

        in_weights = (in_terms * self._terms).sum(axis=2)
        in_slope = -in_weights / self._registers[:, leads.own_slope]
        in_registers = np.zeros_like(self._registers)
        add_at(in_registers, leads.slope, in_slope)
        add_at(in_registers, leads.own_slope, in_slope * self._weights)
        return in_targets, in_next, in_registers


def add_at(totals: Floats, places: Indices, values: Floats) -> None:
    """totals[w, places] += values[w], with repeats added up. `np.add.at` is far slower."""
    for total, value in zip(totals, values, strict=True):
        total += np.bincount(places.ravel(), value.ravel(), len(total))


def _indicator(places: Indices, size: int) -> Floats:
    """(size, len(places)), with a one in each column."""
    return np.equal.outer(np.arange(size), places).astype(float)
