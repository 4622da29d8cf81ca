"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(kernel: Kernel) -> Kernel:
    """Compile on first use and cache on disk. Kernels free the GIL, so threads can share work."""
    return cast(Kernel, numba.njit(cache=True, nogil=True, error_model="numpy")(kernel))


def vectorised(kernel: Kernel) -> Kernel:
    """The same, but sums may be reordered and fused for SIMD. NaN and infinity still work."""
    flags = {"reassoc", "contract", "nsz", "arcp"}
    compile_it = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=flags)
    return cast(Kernel, compile_it(kernel))
