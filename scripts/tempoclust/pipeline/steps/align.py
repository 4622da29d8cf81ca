"""Align two prepared time courses, and store the result."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from tempoclust.errors import InputError
from tempoclust.io.format_version import FORMAT_VERSION
from tempoclust.io.writers import write_json, write_table, write_text
from tempoclust.methods.alignment.core import Alignment, align, shared_genes
from tempoclust.methods.alignment.summary import (
    course_table,
    extreme_genes,
    gene_ranking,
    shape_groups,
)
from tempoclust.phrases import suggestion
from tempoclust.pipeline.config.outputs import FIGURE_FORMATS
from tempoclust.pipeline.provenance import versions
from tempoclust.plot import style
from tempoclust.plot.alignment import draw_aligned, draw_before_and_after
from tempoclust.report.pages import render
from tempoclust.timecourse import TimeCourse

GENES_LISTED = 20


def pick_condition(data: TimeCourse, side: Mapping[str, Any]) -> TimeCourse:
    """Return the samples of the side's condition, or all if there is only one."""
    data, wanted = data.unshared(), side["condition"]
    names = list(dict.fromkeys(data.conditions.tolist()))
    if wanted is None and len(names) == 1:
        return data
    if wanted not in names:
        problem = "has several conditions" if wanted is None else "has no such condition"
        raise InputError(
            f"{side['title']} {problem}. Pick one with --reference-condition and "
            f"--query-condition, or `condition` in a config. {suggestion(wanted or '', names)}"
        )
    return data.take(samples=data.conditions == wanted)


def store_alignment(
    reference: TimeCourse, query: TimeCourse, settings: Mapping[str, Any], folder: Path
) -> None:
    """Align the two, and write the tables, the figures and the page to the folder."""
    pair = shared_genes(
        pick_condition(reference, settings["reference"]), pick_condition(query, settings["query"])
    )
    fit = align(*pair, **settings["options"])
    record, ranking = _record(fit, pair, settings), gene_ranking(fit)
    write_json(record, folder / "alignment.json")
    write_table(ranking, folder / "genes.tsv", digits=6)
    write_table(fit.optima, folder / "optima.tsv", digits=6)
    page = render(
        "alignment.html",
        fit=record,
        optima=fit.optima.to_dict("records"),
        worst=ranking.head(GENES_LISTED).to_dict("records"),
        figures=_store_figures(fit, pair, ranking, folder / "figures"),
    )
    write_text(page, folder / "report.html")


def _record(
    fit: Alignment, pair: tuple[TimeCourse, TimeCourse], settings: Mapping[str, Any]
) -> dict[str, Any]:
    estimates = ("stretch", "shift", "error", "overlap", "p_value")
    return {
        "format_version": FORMAT_VERSION,
        **{name: getattr(fit, name) for name in estimates},
        **{f"{name}_interval": interval for name, interval in fit.intervals.items()},
        "n_genes": len(fit.genes),
        "reference_unit": pair[0].time_unit,
        "query_unit": pair[1].time_unit,
        "notes": fit.notes,
        "settings": settings,
        "versions": versions(),
    }


def _store_figures(
    fit: Alignment, pair: tuple[TimeCourse, TimeCourse], ranking: pd.DataFrame, folder: Path
) -> dict[str, Path]:
    """Return the PNG file of each figure."""
    drawings = {
        "groups": (draw_before_and_after, shape_groups(pair[0])),
        "genes": (draw_aligned, extreme_genes(fit, ranking)),
    }
    with style.styled():
        for name, (draw, groups) in drawings.items():
            figure = draw(course_table(fit, *pair, groups), pair[0].time_unit)
            style.save(figure, [folder / f"{name}.{ending}" for ending in FIGURE_FORMATS])
    return {name: folder / f"{name}.png" for name in drawings}
