"""SIMD vectors for kernels that solve many small problems side by side, one in each lane.

A loop over lanes makes the compiler check for overlaps and go through memory at every step. Here
`rows_of(array)[i]` is one value, which stays in registers and takes + - * / with others or with
numbers. `rows + i` starts at row i. Nothing checks bounds, and the array must be an argument of the
outermost kernel, since its rows do not keep it alive.

This uses only numba's documented API for extensions. Without the compiler, numpy does the same.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

ROW_BYTES = 128  # Four registers of AVX2, which hides the latency of a chain of sums.

Lanes = Any


def width(dtype: Any) -> int:
    """Return the number of lanes of float32 or float64."""
    return ROW_BYTES // np.dtype(dtype).itemsize


def zero_rows(*shape: int, dtype: Any = np.float64) -> Any:
    """Return zeros with a last axis of lanes, placed so that no load straddles two cache lines."""
    size = math.prod(shape) * ROW_BYTES
    spare = np.zeros(size + ROW_BYTES, np.uint8)
    return spare[-spare.ctypes.data % ROW_BYTES :][:size].view(dtype).reshape(*shape, width(dtype))


class LaneRows:
    """An array as rows of lanes."""

    def __init__(self, array: Any) -> None:
        self._array = array.reshape(-1, width(array.dtype))

    def __getitem__(self, row: Any) -> Lanes:
        return self._array[row].copy()

    def __setitem__(self, row: Any, value: Lanes | float) -> None:
        self._array[row] = value

    def __add__(self, row: Any) -> "LaneRows":
        return LaneRows(self._array[row:])


def rows_of(array: Any) -> LaneRows:
    """Return a C-contiguous array of floats as rows of lanes."""
    return LaneRows(array)


def if_less(one: Lanes, other: Lanes, then: Lanes | float, otherwise: Lanes | float) -> Lanes:
    """Return `then` in the lanes where `one` is less than `other`, and `otherwise` in the rest."""
    return np.where(one < other, then, otherwise).astype(one.dtype)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


class _RowsType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"LaneRows({dtype})")


def _vector(dtype: Any) -> Any:
    element = ir.DoubleType() if dtype == types.float64 else ir.FloatType()
    return ir.VectorType(element, 8 * ROW_BYTES // dtype.bitwidth)


register_model(_LanesType)(lambda m, kind: models.PrimitiveModel(m, kind, _vector(kind.dtype)))
register_model(_RowsType)(
    lambda m, kind: models.PrimitiveModel(m, kind, _vector(kind.dtype).as_pointer())
)


def _broadcast(context: Any, builder: Any, value: Any, kind: Any, dtype: Any) -> Any:
    if isinstance(kind, _LanesType):
        return value
    vector, index = _vector(dtype), ir.IntType(32)
    number = context.cast(builder, value, kind, dtype)
    first = builder.insert_element(vector(ir.Undefined), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, vector.count)(None))


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    pairs = zip(values, signature.args, strict=True)
    return [_broadcast(context, builder, *pair, signature.return_type.dtype) for pair in pairs]


def _common(*kinds: Any) -> Any:
    """The type of the lanes among the operands, if all others are the same or numbers."""
    others = {kind for kind in kinds if not isinstance(kind, types.Float | types.Integer)}
    return lanes if len(others) == 1 and isinstance(lanes := others.pop(), _LanesType) else None


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [context.cast(builder, values[1], signature.args[1], types.intp)])


def _indexes(rows: Any, row: Any) -> bool:
    return isinstance(rows, _RowsType) and isinstance(row, types.Integer)


@type_callable(rows_of)  # type: ignore[untyped-decorator]
def _type_rows_of(context: Any) -> Any:
    def typer(array: Any) -> Any:
        fits = isinstance(array, types.Array) and isinstance(array.dtype, types.Float)
        return _RowsType(array.dtype) if fits and array.layout == "C" else None

    return typer


@lower_builtin(rows_of, types.Array)  # type: ignore[untyped-decorator]
def _lower_rows_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(data, context.get_value_type(signature.return_type))


type_callable(operator.add)(lambda _: lambda rows, row: rows if _indexes(rows, row) else None)
lower_builtin(operator.add, _RowsType, types.Integer)(_row)


@type_callable(operator.getitem)  # type: ignore[untyped-decorator]
def _type_load(context: Any) -> Any:
    return lambda rows, row: _LanesType(rows.dtype) if _indexes(rows, row) else None


@lower_builtin(operator.getitem, _RowsType, types.Integer)  # type: ignore[untyped-decorator]
def _lower_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row(context, builder, signature, values), align=4)


@type_callable(operator.setitem)  # type: ignore[untyped-decorator]
def _type_store(context: Any) -> Any:
    def typer(rows: Any, row: Any, value: Any) -> Any:
        return (
            types.none if _indexes(rows, row) and _common(_LanesType(rows.dtype), value) else None
        )

    return typer


@lower_builtin(operator.setitem, _RowsType, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _lower_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = _broadcast(context, builder, values[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, _row(context, builder, signature, values), align=4)
    return context.get_dummy_value()


@type_callable(if_less)  # type: ignore[untyped-decorator]
def _type_if_less(context: Any) -> Any:
    return lambda one, other, then, otherwise: _common(one, other, then, otherwise)


@lower_builtin(if_less, _LanesType, _LanesType, types.Any, types.Any)  # type: ignore[untyped-decorator]
def _lower_if_less(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    one, other, then, otherwise = _operands(context, builder, signature, values)
    return builder.select(builder.fcmp_ordered("<", one, other), then, otherwise)


def _add_arithmetic(name: str) -> None:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        instruction = getattr(builder, f"f{name.removeprefix('true')}")
        return instruction(*_operands(context, builder, signature, values), flags=["contract"])

    for function in (getattr(operator, name), getattr(operator, f"i{name}")):
        type_callable(function)(lambda _: lambda one, other: _common(one, other))
        lower_builtin(function, _LanesType, _LanesType)(lower)
        lower_builtin(function, _LanesType, types.Number)(lower)
        lower_builtin(function, types.Number, _LanesType)(lower)


for _name in ("add", "sub", "mul", "truediv"):
    _add_arithmetic(_name)
