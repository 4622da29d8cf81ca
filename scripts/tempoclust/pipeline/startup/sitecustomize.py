"""Python runs this as it starts, in the jobs of a command that has a worker.

A job is handed over here, before its script imports Snakemake, which takes longer than many jobs.
"""

import os
import sys
from contextlib import suppress

_name, _, _prefix = os.environ.pop("TEMPOCLUST_WORKER", "").partition(" ")
sys.path[:] = [folder for folder in sys.path if folder != __file__.rpartition("/")[0]]

# A job with an environment of its own has other libraries than the worker.
if _prefix == os.path.realpath(sys.prefix) and sys.orig_argv[1:] == sys.argv[:1]:
    with suppress(ImportError):
        from tempoclust.pipeline.worker import hand_over

        hand_over(_name, sys.argv[0])

# Not handed over, so the system's own module of this name is due.
_ours = sys.modules.pop(__name__)
try:
    __import__(__name__)
except ImportError:
    sys.modules[__name__] = _ours
