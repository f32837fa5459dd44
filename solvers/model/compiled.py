"""Compiling inner loops with numba. Import this late: numba is slow to load."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from solvers.model.code_cache import CodeCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use, and keep the code on disk if there is anywhere to write it."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError, OSError):  # There is nowhere.
        dispatcher._cache = CodeCache(function)  # As `cache=True` does with numba's own.
    return cast(_Function, dispatcher)


def inlined(function: _Function) -> _Function:
    """A step of a compiled function. It may not allocate, and so counts no references."""
    options = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
    return cast(_Function, numba.njit(**options)(function))


def _prefetch(_: object, array: Any, index: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(call, [address, *map(cgutils.int32_t, (0, 3, 1))])
        return context.get_dummy_value()

    return types.void(array, index), generate


prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
"""Start to fetch an array's element into the cache. Any index is harmless."""
