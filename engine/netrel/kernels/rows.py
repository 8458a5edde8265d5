"""Eight words of lanes as one value, which the processor keeps in its vector registers.

Kernels combine rows with `&`, `|` and `~`. Numba does not vectorise loops as short as these by itself.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WORDS = 8
Row = Any

_VECTOR = ir.VectorType(ir.IntType(64), WORDS)
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


class _RowType(types.Type):  # type: ignore[misc]
    pass


_ROW = _RowType("netrel.Row")
register_model(_RowType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _define(operation: Callable[..., Any], count: int, instruction: str, typer: Callable[..., Any]) -> None:
    type_callable(operation)(lambda _: typer)
    lower_builtin(operation, *[_RowType] * count)(
        lambda context, builder, signature, rows: getattr(builder, instruction)(*rows)
    )


_define(operator.and_, 2, "and_", lambda one, other: _ROW if one == other == _ROW else None)
_define(operator.or_, 2, "or_", lambda one, other: _ROW if one == other == _ROW else None)
_define(operator.invert, 1, "not_", lambda one: _ROW if one == _ROW else None)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    words = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(words, _VECTOR.as_pointer()), [arguments[1]])


@_intrinsic
def row_at(typing: Any, words: Any, index: Any) -> Any:
    """`row_at(words, index)` reads from a contiguous array that has `WORDS` words to a row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _ROW(words, types.int64), generate


@_intrinsic
def set_row(typing: Any, words: Any, index: Any, row: Any) -> Any:
    """`set_row(words, index, row)`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(words, types.int64, _ROW), generate


@_intrinsic
def no_lanes(typing: Any) -> Any:
    return _ROW(), lambda *_: _VECTOR([0] * WORDS)


@_intrinsic
def has_lanes(typing: Any, row: Any) -> Any:
    """`has_lanes(row)`: whether any is set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.icmp_unsigned("!=", arguments[0], _VECTOR([0] * WORDS))
        return builder.icmp_unsigned("!=", builder.bitcast(flags, ir.IntType(WORDS)), ir.IntType(WORDS)(0))

    return types.boolean(_ROW), generate
