"""`Lanes`: a number type for kernels that holds four values and computes on them at once.

The matrices of a DSGE model are too small for BLAS or a vectorising compiler to keep a processor
busy. Four independent problems side by side (parameter draws, or walkers of a sampler) fill its
vector unit, whatever their size, while the code still reads like the scalar algorithm.
Comparisons give an integer with one bit a lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numba.np.arrayobj import _empty_nd_impl

WIDTH = 4
ALL_LANES = 2**WIDTH - 1

# These exist only inside kernels, where numba checks them.
Lanes = Any
LaneArray = Any
intrinsic: Callable[[Any], Any] = extending.intrinsic

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_MASK = ir.VectorType(ir.IntType(1), WIDTH)


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: LanesType) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def _as_vector(context: Any, builder: Any, value: Any, value_type: Any) -> Any:
    if value_type == _lanes:
        return value
    scalar = context.cast(builder, value, value_type, types.float64)
    vector = ir.Constant(_VECTOR, None)
    for index in range(WIDTH):
        vector = builder.insert_element(vector, scalar, ir.IntType(32)(index))
    return vector


def _generator(emit: Callable[..., Any], vectors: tuple[int, ...]) -> Callable[..., Any]:
    """numba's code generator for `emit(builder, *arguments)`, widening those at `vectors`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        widened = [
            _as_vector(context, builder, value, signature.args[i]) if i in vectors else value
            for i, value in enumerate(arguments)
        ]
        return emit(builder, *widened)

    return generate


def _call_llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        function = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.{name}.v{WIDTH}f64"
        )
        return builder.call(function, [value])

    return emit


@intrinsic
def broadcast(_: Any, value: Any) -> Any:
    """The same number in every lane."""
    return _lanes(value), _generator(lambda _, vector: vector, (0,))


@intrinsic
def lane(_: Any, value: Any, index: Any) -> Any:
    """The float in one lane."""
    return types.float64(value, types.intp), _generator(ir.IRBuilder.extract_element, ())


@intrinsic
def with_lane(_: Any, value: Any, replacement: Any, index: Any) -> Any:
    """`value` with one lane replaced."""
    return _lanes(value, types.float64, types.intp), _generator(ir.IRBuilder.insert_element, ())


@intrinsic
def greater(_: Any, left: Any, right: Any) -> Any:
    """A bit for each lane in which left > right. NaN compares false."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(left, right), _generator(emit, (0, 1))


@intrinsic
def where(_: Any, bits: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen` in the lanes whose bit is set, `otherwise` in the rest."""

    def emit(builder: Any, mask: Any, a: Any, b: Any) -> Any:
        return builder.select(builder.bitcast(builder.trunc(mask, ir.IntType(WIDTH)), _MASK), a, b)

    return _lanes(types.int64, chosen, otherwise), _generator(emit, (1, 2))


@intrinsic
def absolute(_: Any, value: Any) -> Any:
    return _lanes(value), _generator(_call_llvm("fabs"), (0,))


@intrinsic
def sqrt(_: Any, value: Any) -> Any:
    return _lanes(value), _generator(_call_llvm("sqrt"), (0,))


@intrinsic
def log(_: Any, value: Any) -> Any:
    return _lanes(value), _generator(_call_llvm("log"), (0,))


@intrinsic
def empty(_: Any, shape: Any) -> Any:
    """An uninitialised array of lanes; `shape` is a tuple."""
    array_type = types.Array(_lanes, len(shape), "C")

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        sizes = cgutils.unpack_tuple(builder, arguments[0])
        return _empty_nd_impl(context, builder, array_type, sizes)._getvalue()

    return array_type(types.UniTuple(types.intp, len(shape))), generate


def _define_arithmetic(instruction: str, *operators: Callable[[Any, Any], Any]) -> None:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        # "contract" allows fused multiply-adds and nothing else.
        return getattr(builder, instruction)(a, b, flags=("contract",))

    def result_type(_: Any) -> Callable[[Any, Any], LanesType | None]:
        def infer(left: Any, right: Any) -> LanesType | None:
            numeric = all(isinstance(side, LanesType | types.Number) for side in (left, right))
            return _lanes if numeric and _lanes in (left, right) else None

        return infer

    for function in operators:
        type_callable(function)(result_type)
        for sides in (LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType):
            lower_builtin(function, *sides)(_generator(emit, (0, 1)))


_define_arithmetic("fadd", operator.add, operator.iadd)
_define_arithmetic("fsub", operator.sub, operator.isub)
_define_arithmetic("fmul", operator.mul, operator.imul)
_define_arithmetic("fdiv", operator.truediv, operator.itruediv)
