"""The figures of a data set, from its stored results."""

from collections.abc import Iterator, Mapping

from matplotlib.figure import Figure

from tempoclust.methods.registry import METHODS
from tempoclust.plot import method_figures
from tempoclust.plot.agreement import draw_agreement
from tempoclust.plot.curves import draw_curves
from tempoclust.plot.heat_map import draw_heatmap
from tempoclust.plot.selection import draw_selection
from tempoclust.plot.style import placeholder
from tempoclust.results.files import MethodResult
from tempoclust.results.methods import main_method
from tempoclust.results.views import as_fitted, clustering_of
from tempoclust.timecourse import TimeCourse


def dataset_figures(
    normalised: TimeCourse, results: Mapping[str, MethodResult], reference: str | None = None
) -> Iterator[tuple[str, Figure]]:
    """Yield each figure of the main clusters, with its name."""
    name = main_method(results)
    main = results[name]
    ran = {METHODS[key].title: result for key, result in results.items() if result.ran}
    others = {title: result.clusters for title, result in ran.items() if result is not main}
    clustering = clustering_of(main, as_fitted(normalised, main), reference)
    yield "clusters", draw_curves(clustering)
    yield "heatmap", draw_heatmap(clustering)
    yield "selection", draw_selection({title: result.model for title, result in ran.items()})
    yield "agreement", draw_agreement(name, main.clusters, others)


def method_figure(data: TimeCourse, result: MethodResult, tables: method_figures.Tables) -> Figure:
    """Return the figure that the registry names for a method."""
    if not result.ran:
        return placeholder("The method did not run.")
    return getattr(method_figures, METHODS[result.model["method"]].figure)(data, result, tables)
