"""The limit on BLAS, in an interpreter that has not loaded scipy yet."""

import os
import sys

import pytest

from support.running import execute

LATE_IMPORT = """
import numpy
from threadpoolctl import threadpool_info
from tempoclust.numerics.threads import single_threaded_numpy

def show():
    print(*{one["num_threads"] for one in threadpool_info() if one["user_api"] == "blas"})

with single_threaded_numpy():
    import scipy.linalg
    show()
show()
with single_threaded_numpy():
    show()
"""


@pytest.mark.skipif(os.cpu_count() == 1, reason="BLAS takes no more threads than there are cores")
def test_the_limit_holds_for_scipy_however_late_it_loads_and_is_lifted_after(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    assert execute(sys.executable, "-c", LATE_IMPORT).stdout.splitlines() == ["1", "2", "1"]
