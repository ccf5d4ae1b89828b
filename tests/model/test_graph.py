import math

import pytest

from textdsge.kernels.solve.program import Op
from textdsge.model.graph import Graph, Symbol

X, Y = Symbol("variable", "x"), Symbol("variable", "y")


@pytest.mark.parametrize("op", [op for op in Op if op != Op.COPY])
def test_derivatives_match_finite_differences(op):
    graph = Graph()
    x, y = graph.symbol(X), graph.symbol(Y)
    inner = graph.add(graph.multiply(x, y), x)
    binary = op in (Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.POWER, Op.LESS)
    root = graph.multiply(x, graph.apply(op, inner, y if binary else None))
    point = {X: 0.7, Y: 1.3}
    gradient = graph.gradient(root, lambda symbol: True)
    for symbol in point:
        up, down = (
            graph.evaluate(root, point | {symbol: point[symbol] + h}) for h in (1e-6, -1e-6)
        )
        assert graph.evaluate(gradient[symbol], point) == pytest.approx(
            (up - down) / 2e-6, abs=1e-8
        )


@pytest.mark.parametrize(
    ("base", "exponent", "slope"), [(0, 2.5, 0), (0, 1, 1), (0, 0.5, math.inf), (-2, 5, 80)]
)
def test_slope_of_a_power_at_awkward_points(base, exponent, slope):
    graph = Graph()
    power = graph.apply(Op.POWER, graph.symbol(X), graph.symbol(Y))
    derivative = graph.gradient(power, lambda symbol: symbol == X)[X]
    assert graph.evaluate(derivative, {X: base, Y: exponent}) == slope


def test_equal_subexpressions_are_one_node():
    graph = Graph()
    x, y = graph.symbol(X), graph.symbol(Y)
    assert graph.apply(Op.EXP, graph.add(x, y)) == graph.apply(Op.EXP, graph.add(y, x))


def test_exp_of_log_stays_undefined_for_a_negative_number():
    graph = Graph()
    root = graph.apply(Op.EXP, graph.apply(Op.LOG, graph.symbol(X)))
    assert graph.evaluate(root, {X: 3}) == pytest.approx(3)
    assert math.isnan(graph.evaluate(root, {X: -3}))
