"""Figures of a fitted model, or of a result folder.

Each function takes `(model, prepared)`, or the result of `tempoclust.load` alone, and returns a
matplotlib Figure. Clusters count from 1, as in the files. Saved as PDF or SVG, text stays editable.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tempoclust.plot.functions import clusters, gene, heatmap, overview

__all__ = ["clusters", "gene", "heatmap", "overview"]


def __getattr__(name: str) -> Any:
    """Load on first use: the report takes its colours from here, and needs no matplotlib."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.functions"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
