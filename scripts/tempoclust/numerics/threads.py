"""Threads that never change a result."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from importlib import import_module
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Task = TypeVar("Task")
Result = TypeVar("Result")


def in_threads(
    work: Callable[[Task], Result], tasks: Iterable[Task], n_jobs: int | None
) -> list[Result]:
    """Do independent tasks side by side, and give the results in the order of the tasks."""
    if n_jobs is not None and n_jobs < 0:  # As in scikit-learn: -1 is every core, -2 all but one.
        n_jobs = max(1, (os.cpu_count() or 1) + 1 + n_jobs)
    if not n_jobs or n_jobs == 1:
        return [work(task) for task in tasks]
    with ThreadPoolExecutor(n_jobs) as pool:
        return list(pool.map(work, tasks))


def single_threaded_numpy() -> AbstractContextManager[object]:
    """Keep BLAS on one thread: the rounding of a sum depends on how threads divide it."""
    return _libraries().limit(limits=1)


@cache
def _libraries() -> ThreadpoolController:
    # scipy has a BLAS of its own, which would escape the limit if it loaded later, as within a fit.
    import_module("scipy.linalg")
    # Finding the loaded libraries takes longer than a small fit, so do it once.
    return ThreadpoolController()
