"""Time and memory on a large table."""

import resource
import sys

from tempoclust.benchmark.rows import Race, timed
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.base import Clusterer
from tempoclust.simulate.planted import Planted

MOST_SECONDS, MOST_MB = 30, 1000
WARM_UP_GENES = 200


def large_fit(name: str, model: Clusterer, planted: Planted) -> Race:
    """The memory is the job's peak so far, libraries included."""
    data, truth = planted
    model.fit(data.take(slice(WARM_UP_GENES)))
    _, seconds = timed(lambda: model.fit(data))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Race(
        f"{name}, {data.n_genes:,} genes by {data.n_samples} samples",
        seconds,
        quality="ARI with the truth",
        our_quality=adjusted_rand_index(truth, model.labels_),
        most_seconds=MOST_SECONDS,
        peak_mb=peak / (2**20 if sys.platform == "darwin" else 2**10),
        most_mb=MOST_MB,
    )
