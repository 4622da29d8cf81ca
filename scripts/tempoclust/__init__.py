"""Clusters, curves and a report from gene expression over time."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from tempoclust import plot
    from tempoclust.errors import ConvergenceWarning, InputError, NotFittedError, TempoclustError
    from tempoclust.inference.differences.core import differences
    from tempoclust.inference.rhythms.core import rhythms
    from tempoclust.io.reader import read
    from tempoclust.methods.alignment.core import align
    from tempoclust.methods.baselines.gmm import GaussianMixture
    from tempoclust.methods.baselines.hierarchical import Hierarchical
    from tempoclust.methods.baselines.kmeans import KMeans
    from tempoclust.methods.caged.estimator import CAGED
    from tempoclust.methods.consensus.estimator import Consensus
    from tempoclust.methods.gp.gene_gp import GeneGP
    from tempoclust.methods.gp.hgp import HGP
    from tempoclust.methods.imputation.core import impute
    from tempoclust.methods.splines.estimator import SplineMixture
    from tempoclust.methods.ssc.estimator import SSC
    from tempoclust.methods.timesync.estimator import TimeSync
    from tempoclust.preprocessing.core import prepare
    from tempoclust.results.enrichment import enrich
    from tempoclust.results.folder import load
    from tempoclust.simulate.toy import example
    from tempoclust.timecourse import TimeCourse

__all__ = [
    "CAGED",
    "HGP",
    "SSC",
    "Consensus",
    "ConvergenceWarning",
    "GaussianMixture",
    "GeneGP",
    "Hierarchical",
    "InputError",
    "KMeans",
    "NotFittedError",
    "SplineMixture",
    "TempoclustError",
    "TimeCourse",
    "TimeSync",
    "align",
    "differences",
    "enrich",
    "example",
    "impute",
    "load",
    "plot",
    "prepare",
    "read",
    "rhythms",
]

# Loaded on first use: every job is a new interpreter, and most need few of these.
_HOMES = {
    "KMeans": "methods.baselines.kmeans",
    "Hierarchical": "methods.baselines.hierarchical",
    "GaussianMixture": "methods.baselines.gmm",
    "GeneGP": "methods.gp.gene_gp",
    "HGP": "methods.gp.hgp",
    "TimeSync": "methods.timesync.estimator",
    "align": "methods.alignment.core",
    "impute": "methods.imputation.core",
    "SplineMixture": "methods.splines.estimator",
    "CAGED": "methods.caged.estimator",
    "Consensus": "methods.consensus.estimator",
    "SSC": "methods.ssc.estimator",
    "ConvergenceWarning": "errors",
    "InputError": "errors",
    "NotFittedError": "errors",
    "TempoclustError": "errors",
    "TimeCourse": "timecourse",
    "prepare": "preprocessing.core",
    "enrich": "results.enrichment",
    "load": "results.folder",
    "example": "simulate.toy",
    "differences": "inference.differences.core",
    "rhythms": "inference.rhythms.core",
    "read": "io.reader",
}


def __getattr__(name: str) -> Any:
    if name == "plot":
        return import_module(f"{__name__}.plot")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
