"""GEO's series matrices, and its SOFT files of a data set, a series or a sample."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from tempoclust.errors import InputError
from tempoclust.io.formats.two_colour import SOURCE, orient_ratios, sample_channels
from tempoclust.io.limits import check_cells, check_shape
from tempoclust.io.tables import vocabulary
from tempoclust.io.tables.grid import Grid, first_row, make_grid
from tempoclust.io.tables.header import TITLE
from tempoclust.io.tables.table import Column, Table, genes_in_rows
from tempoclust.io.text.delimited import split_text

Attributes = list[tuple[str, str]]

_TABLE_MARK = re.compile(r'^"?!(\w+)_table_(begin|end)\b.*\n?', re.I | re.M)


@dataclass
class _Entity:
    kind: str
    name: str
    attributes: Attributes = field(default_factory=list)

    def get(self, label: str) -> str:
        """Return the first value of an attribute, or an empty string."""
        return next((value for name, value in self.attributes if name == label), "")


def is_series_matrix(text: str) -> bool:
    """Return whether the text starts as a series matrix does."""
    return re.match(r'\s*"?!(series|sample)_\w+"?[\t,]|\s*!series_matrix_', text, re.I) is not None


def is_soft(text: str) -> bool:
    """Return whether the text starts as a SOFT file does."""
    return re.match(r"\s*\^(database|dataset|series|sample|platform) *=", text, re.I) is not None


def read_series_matrix(text: str, source: str) -> Table:
    """Return a series matrix's table, with each sample's title and characteristics."""
    above, grid = next(_tables(text, source, "series_matrix", ""), (None, None))
    if above is None or grid is None:
        raise _no_values(source)
    table = genes_in_rows(grid, 0)
    lines = [line for line in above.split("\n") if line.lstrip('"').lower().startswith("!sample_")]
    described = split_text("\n".join(lines), source, grid.separator).rows if lines else iter([])
    rows = [cells for _, cells in described]
    accessions = (row for row in rows if row[0].lower() == "!sample_geo_accession")
    position = {name: index for index, name in enumerate(next(accessions, grid.header))}
    columns = [column for column in table.columns if position.get(column.name)]
    attributes = [
        [(row[0][1:].lower(), row[index]) for row in rows if index < len(row)]
        for index in (position[column.name] for column in columns)
    ]
    _describe([(table, column) for column in columns], attributes)
    return table


def read_soft(text: str, source: str) -> list[Table]:
    """Return the table of a SOFT data set, or a table for each sample of a series."""
    for above, grid in _tables(text, source, "dataset", "\t"):
        return [_data_set(above, grid)]
    tables, n_cells, arrays, attributes = [], 0, [], []
    for above, grid in _tables(text, source, "sample", "\t"):
        samples = [entity for entity in _entities(above) if entity.kind == "sample"]
        header = [name.upper() for name in grid.header]
        if not samples or "VALUE" not in header:
            raise InputError(
                f"{grid.place(0, 0)}: a sample's table needs a line ^SAMPLE above it and a column "
                "VALUE. Download the file again, or use the series matrix."
            )
        table = genes_in_rows(grid, 0, [header.index("VALUE")])
        for column in table.columns:
            column.name = samples[-1].name
            arrays.append((table, column))
            attributes.append(samples[-1].attributes)
        tables.append(table)
        check_shape(source, 0, len(tables))
        check_cells(source, n_cells := n_cells + grid.cells.size)
    if not tables:
        raise _no_values(source)
    _describe(arrays, attributes)
    return tables


def _no_values(source: str) -> InputError:
    return InputError(
        f"{source}: this GEO file describes samples but holds no values, as is usual for "
        "sequencing. Download the series' supplementary table of counts, and give that."
    )


def _tables(text: str, source: str, kind: str, separator: str) -> Iterator[tuple[str, Grid]]:
    """Each table of this kind, with the text between it and the table before."""
    marks, start, line = _TABLE_MARK.finditer(text), 0, 1
    for begin in marks:
        end = next(marks, None)
        if end is None or (begin[2].lower(), end[2].lower()) != ("begin", "end"):
            raise InputError(
                f"{source}: a table lacks its line !{begin[1]}_table_end, so the file is cut "
                "short. Download it again."
            )
        above, body = text[start : begin.start()], text[begin.end() : end.start()]
        line += above.count("\n") + 1
        if begin[1].lower() == kind and "\n" in body.strip():
            yield above, make_grid(split_text(body, source, separator, line), first_row)
        start, line = end.end(), line + body.count("\n") + 1


def _entities(text: str) -> list[_Entity]:
    entities: list[_Entity] = []
    for line in text.split("\n"):
        label, _, value = (part.strip() for part in line[1:].partition("="))
        if line.startswith("^"):
            entities.append(_Entity(label.lower(), value))
        elif line.startswith(("!", "#")) and entities:
            entities[-1].attributes.append((label.lower(), value))
    return entities


def _data_set(above: str, grid: Grid) -> Table:
    """Subsets give the design. The full kind of file has annotations after the samples."""
    entities = _entities(above)
    kept = [n for n, name in enumerate(grid.header) if re.fullmatch(r"GSM\d+|IDENTIFIER", name)]
    table = genes_in_rows(grid, 0, kept if len(kept) > 1 else None)
    by_name = {column.name: column for column in table.columns}
    for subset in (entity for entity in entities if entity.kind == "subset"):
        for name in subset.get("subset_sample_id").split(","):
            if column := by_name.get(name.strip()):
                column.sample_metadata[subset.get("subset_type")] = subset.get("subset_description")
    for name, column in by_name.items():
        described = entities[-1].get(name.lower()) if entities else ""
        if title := re.match(r"Value for \w+: (.*?)(; src:|$)", described):
            column.sample_metadata[TITLE] = title[1]
    return table


def _describe(arrays: list[tuple[Table, Column]], attributes: list[Attributes]) -> None:
    """Give each column its title, and the characteristics of the channel that has the sample."""
    channels = [(_channel(each, "ch1"), _channel(each, "ch2")) for each in attributes]
    sides = sample_channels(channels)
    for (_, column), pair, side, each in zip(arrays, channels, sides, attributes, strict=True):
        column.sample_metadata = {tag: said for tag, said in pair[side].items() if tag != SOURCE}
        if (title := dict(each).get("sample_title")) is not None:
            column.sample_metadata[TITLE] = title.strip()
    notes = orient_ratios(arrays, sides)
    for table in {table for table, _ in arrays}:
        table.notes += notes


def _channel(attributes: Attributes, channel: str) -> dict[str, str]:
    """Characteristics are 'tag: value'. A tag that is repeated has all its values."""
    labels = [f"sample_characteristics_{channel}", *["sample_characteristics"] * (channel == "ch1")]
    traits: dict[str, str] = {}
    for label, value in attributes:
        if label == f"sample_source_name_{channel}":
            traits[SOURCE] = value.strip()
        if label not in labels or ":" not in value:
            continue
        parts = re.split(r"[;,] *(?=[A-Za-z][^:;,]*: )", value)
        for part in parts if ":" in parts[0] else [value]:
            tag, _, said = (text.strip() for text in part.partition(":"))
            tag = tag.lower()
            if traits.get(tag, said) == said:
                traits[tag] = said
            elif vocabulary.is_time(tag):
                traits[f"other {tag}"] = said
            else:
                traits[tag] += f"_{said}"
    return traits
