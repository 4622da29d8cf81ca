"""Check a run's input before anything is written, and say how it was understood."""

from collections.abc import Mapping
from pathlib import Path

import click

from tempoclust.errors import InputError, UnsuitableDataError
from tempoclust.io.reader import Reading
from tempoclust.pipeline.config.dataset import Dataset
from tempoclust.pipeline.steps.normalise import all_notes, design_lines, read_and_prepare
from tempoclust.preprocessing.core import KEPT, Preparation
from tempoclust.stats.reference import choose_reference


def check_input(dataset: Dataset, as_typed: Mapping[str, str]) -> None:
    """Raise InputError for what would stop a job. Messages name files as `as_typed` has them."""

    def respelled(text: str) -> str:
        for path, typed in sorted(as_typed.items(), key=lambda pair: -len(pair[0])):
            text = text.replace(path, typed)
        return text

    try:
        lines = _findings(dataset)
    except InputError as error:
        raise InputError(respelled(str(error))) from error
    click.echo(respelled("\n".join([*lines, ""])), err=True)


def _findings(dataset: Dataset) -> list[str]:
    reading, prepared = read_and_prepare(dataset.reading, dataset.table_checksums)
    lines = [f"Warning: {warning}" for warning in prepared.warnings]
    lines += [*design_lines(reading, prepared), *all_notes(reading, prepared), *prepared.steps]
    conditions = list(prepared.logs.points.series())
    if len(conditions) > 1 or dataset.reference is not None:
        lines.append(choose_reference(conditions, dataset.reference).note)
    return lines + _unsuitable_methods(dataset, prepared) + _gene_sets(dataset, reading, prepared)


def _unsuitable_methods(dataset: Dataset, prepared: Preparation) -> list[str]:
    kept, refusals = prepared.clustered, {}
    for run in dataset.runs.values():
        try:
            run.estimator().check(kept)
        except UnsuitableDataError as error:
            if "branch_time" in run.settings:  # Asked for by name, so not to be passed over.
                raise
            refusals[run.method] = str(error)
    if len(refusals) == len(dataset.runs):
        raise InputError(f"{', '.join(dataset.expression)}: {next(iter(refusals.values()))}")
    return [f"{method} will not run. {reason}" for method, reason in refusals.items()]


def _gene_sets(dataset: Dataset, reading: Reading, prepared: Preparation) -> list[str]:
    if not (dataset.enrichment or dataset.mark):
        return []
    import pandas as pd

    from tempoclust.annotation.enrichment import mismatch
    from tempoclust.annotation.files.ontology import ontology_text
    from tempoclust.annotation.organisms.cache import fetch_organism
    from tempoclust.annotation.organisms.matching import gene_names
    from tempoclust.annotation.sources import load_sources
    from tempoclust.results.symbols import find_genes, symbols_in

    ids, lines = reading.data.genes.tolist(), []
    symbols = symbols_in(pd.DataFrame({**reading.annotations, "gene": ids}))
    if dataset.ontology:
        ontology_text(Path(dataset.ontology))
    for sets in load_sources(dataset.annotations, None, None, ids, symbols).values():
        lines += [] if dataset.organism else list(filter(None, [mismatch(ids, sets)]))
    if dataset.organism:
        files = fetch_organism(dataset.organism)
        lines += files.record["notes"]
        if dataset.mark:
            pairs = zip(ids, gene_names(ids, files), strict=True)
            symbols |= {gene: name for gene, name in pairs if name}
    status = dict(zip(ids, prepared.status, strict=True))
    try:
        marked = find_genes(dataset.mark or (), ids, symbols)
    except InputError as error:
        raise InputError(f"--mark: {error}") from error
    return lines + [
        f"{label} is not clustered ({status[gene]}), so the overview cannot mark it."
        for gene, label in marked.items()
        if status[gene] != KEPT
    ]
