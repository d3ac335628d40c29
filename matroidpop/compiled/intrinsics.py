"""The compiled forms of `kernels.prefetch` and `kernels.count_bits`. Imported only to compile."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from . import kernels


@intrinsic
def _prefetch(typing_context: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(view.strides, 0))
        address = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [offset])
        word = cgutils.int32_t
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # for reading, into every cache, as data

    return types.void(array, types.intp), generate


@intrinsic
def _count_bits(typing_context: Any, number: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


_OPTIONS = {"strict": False, "jit_options": {"_nrt": False, "forceinline": True}}
overload(kernels.prefetch, **_OPTIONS)(lambda array, row: lambda array, row: _prefetch(array, row))
overload(kernels.count_bits, **_OPTIONS)(lambda number: lambda number: _count_bits(number))
