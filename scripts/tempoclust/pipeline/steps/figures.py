"""The figures of a data set, from its stored results."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from tempoclust.methods.registry import METHODS
from tempoclust.plot import method_figures
from tempoclust.plot.agreement import draw_agreement
from tempoclust.plot.curves import draw_curves
from tempoclust.plot.heat_map import draw_heatmap
from tempoclust.plot.selection import draw_selection
from tempoclust.plot.style import placeholder
from tempoclust.results.files import MethodResult
from tempoclust.results.folder import Result
from tempoclust.timecourse import TimeCourse


def dataset_figures(result: Result) -> Iterator[tuple[str, Figure]]:
    """Yield each figure of the main clusters, with its name."""
    models = {METHODS[name].title: run.model for name, run in result.results.items() if run.ran}
    others = {METHODS[name].title: run.clusters for name, run in result.others.items()}
    yield "clusters", draw_curves(result.clustering)
    yield "heatmap", draw_heatmap(result.clustering)
    yield "selection", draw_selection(models)
    yield "agreement", draw_agreement(result.method, result.main.clusters, others)


def method_figure(data: TimeCourse, result: MethodResult, tables: method_figures.Tables) -> Figure:
    """Return the figure that the registry names for a method."""
    if not result.ran:
        return placeholder("The method did not run.")
    return getattr(method_figures, METHODS[result.model["method"]].figure)(data, result, tables)
