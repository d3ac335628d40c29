"""The compiled forms of `kernels.prefetch` and `kernels.count_bits`. Imported only to compile."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from . import kernels

type_callable(kernels.prefetch)(lambda context: lambda array, row: types.void)
type_callable(kernels.count_bits)(lambda context: lambda number: types.int64)


@lower_builtin(kernels.prefetch, types.Array, types.Integer)
def _prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    view = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    offset = builder.mul(row, builder.extract_value(view.strides, 0))
    address = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [offset])
    word = cgutils.int32_t
    shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
    builder.call(function, [address, word(0), word(3), word(1)])  # for reading, into every cache, as data
    return context.get_dummy_value()


@lower_builtin(kernels.count_bits, types.Integer)
def _count_bits(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.ctpop(context.cast(builder, arguments[0], signature.args[0], types.int64))
