"""The first step: read a data set and decide which of its genes are clustered."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.errors import InputError
from tempoclust.io.reader import Reading, read_with_notes
from tempoclust.io.repeats import MERGED
from tempoclust.io.summary import describe_design, summarise
from tempoclust.io.text.encoding import read_text
from tempoclust.io.text.formulas import unguarded
from tempoclust.notes import Note, sentences, setting
from tempoclust.phrases import listing
from tempoclust.pipeline.steps.sample_checks import sample_checks, summary_warnings
from tempoclust.preprocessing.core import Preparation, run_steps
from tempoclust.preprocessing.screening import says_log10
from tempoclust.results.files import CARRIED
from tempoclust.settings import Settings, as_names
from tempoclust.stats.period import CIRCADIAN

# The command prepares the data to check them. A job that is forked from it need not do so again.
_prepared: dict[str, tuple[Reading, Preparation]] = {}


def read_and_prepare(
    settings: Settings, checksums: Mapping[str, str] | None = None
) -> tuple[Reading, Preparation]:
    """Read a data set's files and prepare them. Given their checksums, the result is remembered."""
    own = settings.of("reading", "preparation")
    if checksums is None:
        return _read_and_prepare(Settings(**own))
    key = json.dumps([own, checksums], sort_keys=True)
    if key not in _prepared:
        _prepared[key] = _read_and_prepare(Settings(**own))
    return _prepared[key]


def design_lines(prepared: Preparation) -> list[str]:
    """Return the design in words, for the samples that are used."""
    used = ~np.isin(prepared.as_read.samples, list(prepared.left_out))
    gone = f"Not counted here, since left out: {listing(prepared.left_out)}."
    return describe_design(prepared.as_read.take(samples=used)) + [gone] * bool(prepared.left_out)


def status_table(reading: Reading, prepared: Preparation) -> pd.DataFrame:
    """Return preparation.tsv."""
    return pd.DataFrame(
        {
            "gene": prepared.logs.genes,
            "status": prepared.status,
            "p_value": prepared.p_values,
            "fdr": prepared.false_discovery_rates,
            **{CARRIED + name: cells for name, cells in reading.annotations.items()},
        }
    )


def _read_and_prepare(settings: Settings) -> tuple[Reading, Preparation]:
    tables = as_names(settings.expression) or []
    reading = read_with_notes(tables, settings.samples, options=settings)
    lists: dict[str, Any] = {
        name: _gene_list(getattr(settings, name)) for name in ("keep_genes", "control_genes")
    }
    try:
        prepared = run_steps(reading.data, replace(settings, **lists))
    except InputError as error:
        raise InputError(f"{', '.join(tables)}: {error}") from error
    # Repeats have been merged afresh, and with a period the advice to give one is needless.
    outdated = (MERGED, CIRCADIAN) if prepared.period else (MERGED,)
    prepared.notes[:0] = [note for note in reading.notes if note.code not in outdated]
    is_assumed = prepared.estimates.get("log_base", 2) is None
    if is_assumed and any(says_log10(Path(path).name) for path in tables):
        text = "The file's name says log10, but the values were taken as log2."
        remedy = (
            f"If the name is right, set {setting('log_base', 10)}, or every log2 fold change is "
            "3.3 times too small."
        )
        prepared.notes.append(Note("log-base", text, remedy, "warning"))
    return reading, prepared


def _gene_list(given: str | list[str] | None) -> list[str] | None:
    """A text is the path of a file with an id on each line."""
    if not isinstance(given, str):
        return given
    return [unguarded(line.strip()) for line in read_text(Path(given)).split("\n") if line.strip()]


def preparation_record(prepared: Preparation) -> dict[str, Any]:
    """The content of preparation.json."""
    checks = sample_checks(prepared.as_read, prepared)
    return {
        **summarise(prepared.as_read),
        "values": prepared.kind,
        "design": design_lines(prepared),
        "notes": sentences(prepared.notes, "note"),
        "steps": prepared.steps,
        "warnings": prepared.warnings + summary_warnings(checks),
        "estimates": prepared.estimates,
        "sample_checks": checks,
    }
