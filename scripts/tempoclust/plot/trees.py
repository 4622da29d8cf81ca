"""Binary trees beside a heat map of their genes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from tempoclust.plot import style


def draw_trees(axes: Axes, tree: pd.DataFrame, roots: list[int], labelled_from: int) -> list[str]:
    """Draw the trees under `roots` from the top down, and return their genes in that order.

    A node lies left of its children by one step. Nodes of at least `labelled_from` genes carry
    their log Bayes factor.
    """
    nodes = tree.set_index("node").to_dict("index")
    children = tree.groupby("parent")["node"].agg(list).to_dict()
    genes: list[str] = []
    positions: dict[int, tuple[float, float]] = {}
    lines, colours, labelled = [], [], []
    pending = [(root, False) for root in reversed(roots)]
    while pending:  # A stack, since a chained tree is deeper than Python's recursion may go.
        node, expanded = pending.pop()
        if node not in children:
            positions[node] = (0, len(genes))
            genes.append(nodes[node]["gene"])
        elif not expanded:
            pending += [(node, True), *((child, False) for child in children[node])]
        else:
            (x_one, y_one), (x_other, y_other) = (positions[child] for child in children[node])
            x, y = positions[node] = (min(x_one, x_other) - 1, (y_one + y_other) / 2)
            lines.append([(x_one, y_one), (x, y_one), (x, y_other), (x_other, y_other)])
            colours.append(style.colour(int(nodes[node]["cluster"]) - 1))
            if nodes[node]["size"] >= labelled_from or node in roots:
                labelled.append((x, y, nodes[node]["log_bayes_factor"]))
    axes.add_collection(
        LineCollection(lines, colors=colours, linewidths=0.5 if len(genes) > 100 else 1)
    )
    depth = -min(x for x, _ in positions.values())
    taken = np.empty((0, 2))
    for x, y, factor in sorted(labelled):
        position = np.array([x / depth / 0.055, y / len(genes) / 0.013])
        if not (np.abs(taken - position) < 1).all(axis=1).any():  # Else labels would overlap.
            taken = np.vstack([taken, position])
            axes.annotate(
                f"{factor:.0f}", (x, y), (-1, 1), textcoords="offset points", ha="right", size=7
            )
    axes.set(xlim=(-1.08 * depth, 0), ylim=(len(genes) - 0.5, -0.5))
    axes.set_axis_off()
    return genes
