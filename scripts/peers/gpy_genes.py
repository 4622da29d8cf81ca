"""GPy's hierarchical kernel on each gene. Arguments: the input, the output, the starts."""

import sys
import time
import warnings

import GPy
import numpy as np

warnings.simplefilter("ignore")
given = np.load(sys.argv[1])
times = (given["times"] - given["times"].min()) / np.ptp(given["times"])
inputs = np.column_stack([times, given["replicates"]])
np.random.seed(0)  # noqa: NPY002 (GPy draws its starts from the global generator.)

log_likelihoods, start = [], time.perf_counter()
for values in given["values"]:
    # Its first start is a sensible one; it draws the others.
    levels = [
        GPy.kern.RBF(1, 0.7, 0.2, active_dims=[0]),
        GPy.kern.RBF(1, 0.15, 0.5, active_dims=[0]),
    ]
    model = GPy.models.GPRegression(
        inputs, values[:, None], GPy.kern.Hierarchical(levels), noise_var=0.15
    )
    model.optimize_restarts(int(sys.argv[3]), verbose=False, robust=True)
    log_likelihoods.append(model.log_likelihood())
seconds = time.perf_counter() - start
np.savez(sys.argv[2], log_likelihoods=log_likelihoods, seconds=seconds, version=GPy.__version__)
