"""An alignment's block of the config, and the files that it makes."""

from collections.abc import Mapping
from typing import Any

from tempoclust.errors import InputError
from tempoclust.phrases import suggestion
from tempoclust.pipeline.config.outputs import FIGURE_FORMATS

ROLES = ("reference", "query")
ALIGNMENT_FIGURES = ("groups", "genes")
ALIGNMENT_RESULTS = (
    *("alignment.json", "genes.tsv", "optima.tsv"),
    *(f"figures/{name}.{ending}" for name in ALIGNMENT_FIGURES for ending in FIGURE_FORMATS),
)
ALIGNMENT_FILES = (*ALIGNMENT_RESULTS, "report.html")


def resolve_alignment(
    name: str, block: Mapping[str, Any], datasets: Mapping[str, Any]
) -> dict[str, Any]:
    """Return each side as a data set and a condition, and the rest as `align`'s options."""
    sides = {}
    for role in ROLES:
        side = {"dataset": block[role]} if isinstance(block[role], str) else block[role]
        if side["dataset"] not in datasets:
            raise InputError(
                f"config, at alignments.{name}.{role}: there is no data set {side['dataset']!r}. "
                + suggestion(side["dataset"], datasets)
            )
        condition = side.get("condition")
        title = datasets[side["dataset"]].settings.title + (f", {condition}" if condition else "")
        sides[role] = {"dataset": side["dataset"], "condition": condition, "title": title}
    options = {"random_state" if key == "seed" else key: value for key, value in block.items()}
    return sides | {"options": {key: value for key, value in options.items() if key not in ROLES}}
