"""Each gene's hierarchy in GPy. Arguments: the input, the output, the starts."""

import sys
import time
import warnings
from contextlib import suppress

import GPy
import numpy as np

warnings.simplefilter("ignore")
given = np.load(sys.argv[1])
times = (given["times"] - given["times"].min()) / np.ptp(given["times"])
inputs = np.column_stack([times, given["replicates"]])
np.random.seed(0)  # noqa: NPY002 (GPy draws its starts from the global generator.)


def best_log_likelihood(values: np.ndarray) -> float:
    """The first start is a sensible one, and GPy draws the others."""
    # GPy's own Hierarchical kernel fails its gradient check. This product is the same model.
    same_replicate = GPy.kern.RBF(1, 1.0, 0.01, active_dims=[1])
    same_replicate.fix()
    gene = GPy.kern.RBF(1, 0.7, 0.2, active_dims=[0])
    replicate = GPy.kern.RBF(1, 0.15, 0.5, active_dims=[0]) * same_replicate
    model = GPy.models.GPRegression(inputs, values[:, None], gene + replicate, noise_var=0.15)
    best = -np.inf
    for _ in range(int(sys.argv[3])):
        with suppress(np.linalg.LinAlgError):
            model.optimize()
            best = max(best, model.log_likelihood())
        model.randomize()
    return best


start = time.perf_counter()
log_likelihoods = [best_log_likelihood(values) for values in given["values"]]
seconds = time.perf_counter() - start
np.savez(sys.argv[2], log_likelihoods=log_likelihoods, seconds=seconds, version=GPy.__version__)
