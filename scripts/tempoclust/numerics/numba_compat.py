"""Compile each kernel once for an install.

numba's `cache=True` fails at import where neither the package nor the home folder can be written,
misses edits to a callee in another file, and lets jobs that start together all compile and then
overwrite each other's entries. This mends those three, and keeps numba's files and folders.

All use of numba's internals is here. Where one has moved, importing this module or calling
`keep_on_disk` raises ImportError or AttributeError, and `jit` falls back on `cache=True`.
"""

import fcntl
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock

from tempoclust.import_graph import dependencies

_held: set[Path] = set()


def keep_on_disk(dispatcher: Any) -> None:
    """Cache a kernel on disk. With no folder to write in, every process compiles for itself."""
    _require(dispatcher, "_cache", "compile")
    kernel = dispatcher.py_func
    try:
        dispatcher._cache = _Cache(kernel)
    except RuntimeError:
        return
    lock = Path(dispatcher._cache.cache_path, f"{kernel.__module__}.{kernel.__name__}.lock")
    load_or_compile = dispatcher.compile

    def in_turn(signature: Any) -> Any:
        # numba's lock first, and callers before callees: one order, so no deadlock.
        with global_compiler_lock, _alone(lock):
            return load_or_compile(signature)

    dispatcher.compile = in_turn


def load_registries() -> None:
    """Do ahead what numba does before it loads its first kernel: a third of a second."""
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()


def _require(owner: object, *names: str) -> None:
    """Assigning to an attribute that has moved would do nothing, in silence."""
    for name in names:
        getattr(owner, name)


@contextmanager
def _alone(lock: Path) -> Iterator[None]:
    if lock in _held:  # A kernel that calls itself.
        yield
        return
    with ExitStack() as stack:
        with suppress(OSError):  # Some file systems have no locks.
            fcntl.flock(stack.enter_context(lock.open("a")), fcntl.LOCK_EX)
        _held.add(lock)
        stack.callback(_held.remove, lock)
        yield


@cache
def _source_stamp(module: str, file: str) -> str:
    """A digest of a module and of all that it imports from its own package, however indirectly."""
    path = Path(file)
    depth = module.count(".")
    sources = dependencies(path, path.parents[depth - 1]) if depth else {path}
    return hashlib.sha256(b"".join(sorted(map(Path.read_bytes, sources)))).hexdigest()


class _TemporaryLocator(caching.UserWideCacheLocator):  # type: ignore[misc]
    def __init__(self, kernel: Callable[..., Any], file: str) -> None:
        super().__init__(kernel, file)
        self._root = Path(tempfile.gettempdir(), f"tempoclust-kernels-{os.getuid()}")
        self._cache_path = str(self._root / self.get_suitable_cache_subpath(file))

    def ensure_cache_path(self) -> None:
        self._root.mkdir(mode=0o700, exist_ok=True)
        status = self._root.lstat()
        if status.st_uid != os.getuid() or status.st_mode & 0o077:  # What lies there gets run.
            raise PermissionError(f"{self._root} is not private.")
        super().ensure_cache_path()


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (*caching.CompileResultCacheImpl._locator_classes, _TemporaryLocator)

    def __init__(self, kernel: Callable[..., Any]) -> None:
        super().__init__(kernel)
        _require(self.locator, "get_source_stamp")
        self.locator.get_source_stamp = lambda: _source_stamp(
            kernel.__module__, kernel.__code__.co_filename
        )


_require(caching.FunctionCache, "_impl_class", "save_overload")


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Storage

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # A full disk should cost time, and not the result.
            super().save_overload(signature, result)
