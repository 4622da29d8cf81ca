"""Clusterings to draw, and what a drawn figure shows."""

from dataclasses import replace

from matplotlib.backends.backend_agg import FigureCanvasAgg

from support.reports import responses, result_of
from tempoclust import prepare
from tempoclust.results.folder import Result

LONG = "positive regulation of nuclear-transcribed mRNA catabolic process, deadenylation-dependent"


def planted_clustering(n_clusters, conditions=("wt",), **design):
    data, clusters = responses(n_clusters, conditions, **design)
    scaled = prepare(data, filter="none", min_count=0)
    return replace(
        Result("", {}, main=result_of("ssc", scaled, clusters), fitted=scaled).clustering,
        descriptions=dict.fromkeys(range(1, n_clusters + 1), f"up early, back by 60 min; {LONG}"),
        terms={n: [LONG, "translation", LONG][: n % 4] for n in range(1, n_clusters + 1)},
    )


def clashing_labels(figure):
    """The texts that overlap another, or leave the page."""
    FigureCanvasAgg(figure).draw()
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.texts)]
    for axes in figure.axes:
        texts += [axes._left_title, axes.title, *axes.texts]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            texts += [tick.label1 for tick in axis._update_ticks() if tick.label1.get_visible()]
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text()]
    every, page = [box for _, box in boxes], figure.bbox.padded(1)
    return [
        text
        for text, box in boxes
        if box.count_overlaps(every) > 1
        or not all(page.contains(*corner) for corner in box.corners())
    ]
