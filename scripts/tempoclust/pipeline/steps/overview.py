"""The figures that are drawn from a whole result folder."""

from matplotlib.figure import Figure

from tempoclust.plot.overview_figure import draw_overview, marked_rows
from tempoclust.plot.rhythms import draw_phases
from tempoclust.plot.style import placeholder
from tempoclust.results.files import read_json
from tempoclust.results.folder import Result
from tempoclust.results.symbols import find_genes
from tempoclust.results.views import difference_clusters, main_clusters

ONE = "There is only one condition."


def overview_figure(result: Result, of_difference: bool) -> Figure:
    """Return the overview of the main clusters, or of the clusters of the difference."""
    labels = {}
    if wanted := result.settings["mark"]:
        labels = find_genes(wanted, result.ids, result.symbols)
    clustering = difference_clusters(result) if of_difference else main_clusters(result)
    if clustering is None:
        return placeholder(read_json(result.folder / "differences.json").get("summary", ONE))
    return draw_overview(clustering, marked_rows(clustering, labels))


def rhythm_figure(result: Result) -> Figure:
    """Return the heat map by phase."""
    record = read_json(result.folder / "rhythms.json")
    assert result.rhythms is not None
    if not record["n_rhythmic"]:
        return placeholder(record["summary"])
    return draw_phases(main_clusters(result), result.rhythms, record["period"], record["fdr"])
