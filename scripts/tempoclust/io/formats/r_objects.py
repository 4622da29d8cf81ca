"""The data frames and matrices of R's .rds and .RData files. It runs in the sandbox."""

import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from rdata.parser import parse_data

from tempoclust.errors import InputError
from tempoclust.io.formats.sandbox import Sheets
from tempoclust.io.limits import check_cells

# By class: what gives the values of an object, and what gives its sample sheet.
_EXPORTS = {
    "DESeqDataSet": ("DESeq2::counts(x)", "SummarizedExperiment::colData(x)"),
    "DESeqTransform": ("SummarizedExperiment::assay(x)", "SummarizedExperiment::colData(x)"),
    "SingleCellExperiment": ("SummarizedExperiment::assay(x)", "SummarizedExperiment::colData(x)"),
    "SummarizedExperiment": ("SummarizedExperiment::assay(x)", "SummarizedExperiment::colData(x)"),
    "ExpressionSet": ("Biobase::exprs(x)", "Biobase::pData(x)"),
    "Seurat": ("Seurat::AggregateExpression(x, group.by = 'orig.ident')[[1]]", ""),
    "DGEList": ("x$counts", "x$samples"),
    "EList": ("x$E", "x$targets"),
    "MAList": ("x$M", "x$targets"),
    "countsFromAbundance": ("x$counts", ""),  # tximport's list has no class.
}
_VECTORS = ("LGL", "INT", "REAL", "STR")


def sheets(content: bytes, source: str) -> Sheets:
    """Yield the name and the rows of each data frame or matrix, or say how to export the file."""
    is_workspace = content.startswith(b"RD")
    try:
        with warnings.catch_warnings(action="ignore"):
            top = parse_data(content, extension=".rda" if is_workspace else ".rds").object
    except NotImplementedError:
        raise _not_a_table(content, source, "") from None
    objects = _pairs(top) if is_workspace else {"": top}
    tables = {name: node for name, node in objects.items() if _is_table(node)}
    is_bundled = len(tables) < len(objects) and _known_class(content) is not None
    if not tables or (is_bundled and not any(map(_is_large, tables.values()))):
        others = [name for name, node in objects.items() if _type(node) in ("S4", "VEC")]
        others = [name for name in others if name not in tables]
        name = next(iter([*others, *objects]), "x")
        raise _not_a_table(content, source, name, _first_table(objects.get(name)))
    for name, table in tables.items():
        yield name, list(_rows(table, source))


def _first_table(node: Any) -> str:
    """R's expression for the first table in a plain list `x`."""
    members = node.value if node is not None and _type(node) == "VEC" else []
    return next((f"x[[{n}]]" for n, member in enumerate(members, 1) if _is_table(member)), "x")


def _known_class(content: bytes) -> str | None:
    return next((name for name in _EXPORTS if re.search(name.encode() + rb"\W", content)), None)


def _not_a_table(content: bytes, source: str, name: str, inner: str = "x") -> InputError:
    r_class = _known_class(content)
    values, sheet = _EXPORTS.get(r_class or "", (inner, ""))
    load = f"x <- readRDS({source!r})"
    if content.startswith(b"RD"):
        load = f"load({source!r}); x <- {name}" if name else f"x <- get(load({source!r})[1])"
    line = f"{load}; write.csv(as.matrix({values}), 'expression.csv')"
    line += f"; write.csv(as.data.frame({sheet}), 'samples.csv')" if sheet else ""
    what = f" ({r_class})" if r_class and r_class[0].isupper() else ""
    return InputError(
        f"{source}: this R object{what} is not a data frame or a matrix. Export it in R: {line}"
    )


def _type(node: Any) -> str:
    return str(node.info.type.name)


def _text(node: Any) -> str:
    node = node.referenced_object or node
    node = node.value if _type(node) == "SYM" else node
    if node.value is None:
        return "NA"
    try:
        return str(node.value.decode())
    except UnicodeDecodeError:
        return str(node.value.decode("latin1"))


def _pairs(node: Any) -> dict[str, Any]:
    """A pairlist, as R keeps attributes and workspaces."""
    pairs = {}
    while node is not None and _type(node) == "LIST":
        pairs[_text(node.tag)], node = node.value
    return pairs


def _is_table(node: Any) -> bool:
    attributes = _pairs(node.attributes)
    if "dim" in attributes:
        return _type(node) in _VECTORS and len(attributes["dim"].value) == 2
    is_frame = "class" in attributes and "data.frame" in _cells(attributes["class"])
    return is_frame and _type(node) == "VEC"


def _is_large(node: Any) -> bool:
    """Whether it could be the expression, and not just the sheet beside another object."""
    return _type(node) != "VEC" or any(len(column.value) > 100 for column in node.value[:1])


def _cells(node: Any) -> list[Any]:
    if _type(node) == "STR":
        return [_text(text) for text in node.value]
    numbers = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan).tolist()
    if (levels := _pairs(node.attributes).get("levels")) is not None:
        names = _cells(levels)
        return ["" if np.isnan(code) else names[int(code) - 1] for code in numbers]
    if _type(node) == "LGL":
        return [{0: "FALSE", 1: "TRUE"}.get(number, "") for number in numbers]
    return list(numbers)


def _rows(node: Any, source: str) -> Iterator[list[Any]]:
    attributes = _pairs(node.attributes)
    if "dim" in attributes:
        n_rows, n_columns = map(int, attributes["dim"].value)
        check_cells(source, n_rows * n_columns)
        named = attributes["dimnames"].value if "dimnames" in attributes else [None, None]
        ids, names = (_cells(n) if n is not None and _type(n) == "STR" else None for n in named)
        cells = _cells(node)
        columns = [cells[n * n_rows : (n + 1) * n_rows] for n in range(n_columns)]
        names = names or [f"V{n + 1}" for n in range(n_columns)]
        ids = ids or list(range(1, n_rows + 1))
    else:
        kept = [
            (name, column)
            for name, column in zip(_cells(attributes["names"]), node.value, strict=True)
            if _type(column) in _VECTORS and "dim" not in _pairs(column.attributes)
        ]
        check_cells(source, sum(len(column.value) for _, column in kept))
        names, columns = [name for name, _ in kept], [_cells(column) for _, column in kept]
        ids = _cells(attributes["row.names"])
        # R's short form of 1:n.
        if _type(attributes["row.names"]) == "INT" and np.isnan(ids[:1]).any():
            ids = list(range(1, abs(int(ids[1])) + 1))
    yield ["", *names]
    yield from map(list, zip(ids, *columns, strict=True))
