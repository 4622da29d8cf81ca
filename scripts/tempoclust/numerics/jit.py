"""The one way in which kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(kernel: Kernel) -> Kernel:
    """Compile on first use and cache on disk. Kernels free the GIL, so threads can share work."""
    return _compile(kernel)


def vectorised(kernel: Kernel) -> Kernel:
    """The same, but sums may be reordered and fused for SIMD. NaN and infinity still work."""
    return _compile(kernel, fastmath={"reassoc", "contract", "nsz", "arcp"})


def _compile(kernel: Kernel, **options: Any) -> Kernel:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(kernel)
    if dispatcher is kernel:  # NUMBA_DISABLE_JIT gives the function back.
        return kernel
    try:
        from tempoclust.numerics.numba_compat import keep_on_disk

        keep_on_disk(dispatcher)
    except (ImportError, AttributeError, TypeError):
        with suppress(RuntimeError):  # There is no folder to write in.
            dispatcher = numba.njit(cache=True, **options)(kernel)
    return cast(Kernel, dispatcher)
