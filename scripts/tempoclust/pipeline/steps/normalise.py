"""The first step: read a data set and decide which of its genes are clustered."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.errors import InputError
from tempoclust.io.options import ReadOptions
from tempoclust.io.reader import Reading, read_with_notes
from tempoclust.io.summary import describe_design, summarise
from tempoclust.io.text.encoding import read_text
from tempoclust.io.text.formulas import unguarded
from tempoclust.phrases import listing
from tempoclust.pipeline.steps.sample_checks import sample_checks, summary_warnings
from tempoclust.preprocessing.core import Options, Preparation, run_steps
from tempoclust.preprocessing.screening import says_log10
from tempoclust.results.files import CARRIED
from tempoclust.stats.period import HINTS

# The command prepares the data to check them. A job that is forked from it need not do so again.
_prepared: dict[str, tuple[Reading, Preparation]] = {}


def read_and_prepare(
    settings: Mapping[str, Any], checksums: Mapping[str, str] | None = None
) -> tuple[Reading, Preparation]:
    """Read a data set's files and prepare them. `settings` is a `Dataset`'s `reading`.

    Given the files' checksums, the result is remembered.
    """
    if checksums is None:
        return _read_and_prepare(settings)
    key = json.dumps([settings, checksums], sort_keys=True)
    if key not in _prepared:
        _prepared[key] = _read_and_prepare(settings)
    return _prepared[key]


def all_notes(reading: Reading, prepared: Preparation) -> list[str]:
    """Return the notes of both steps, each once, without advice that was already followed."""
    notes = dict.fromkeys([*reading.notes, *prepared.notes])
    return [note for note in notes if not (prepared.period and note in HINTS.values())]


def design_lines(reading: Reading, prepared: Preparation) -> list[str]:
    """Return the design in words, for the samples that are used."""
    used = ~np.isin(reading.data.samples, list(prepared.left_out))
    gone = f"Not counted here, since left out: {listing(prepared.left_out)}."
    return describe_design(reading.data.take(samples=used)) + [gone] * bool(prepared.left_out)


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


def _read_and_prepare(settings: Mapping[str, Any]) -> tuple[Reading, Preparation]:
    options = ReadOptions(
        **{f.name: settings[f.name] for f in fields(ReadOptions) if f.name in settings}
    )
    reading = read_with_notes(
        settings["expression"], settings["samples"], settings["keep_samples"], options=options
    )
    controls = {"control_genes": _gene_list(settings["options"]["control_genes"])}
    try:
        prepared = run_steps(
            reading.data,
            Options(**settings["options"] | controls),
            _gene_list(settings["keep_genes"]),
        )
    except InputError as error:
        raise InputError(f"{', '.join(settings['expression'])}: {error}") from error
    is_assumed = prepared.estimates.get("log_base", 2) is None
    if is_assumed and any(says_log10(Path(path).name) for path in settings["expression"]):
        prepared.warnings.append(
            "The file's name says log10, but the values were taken as log2. If the name is right, "
            "set --log-base 10, or every log2 fold change is 3.3 times too small."
        )
    return reading, prepared


def _gene_list(given: str | list[str] | None) -> list[str] | None:
    """A text is the path of a file with an id on each line."""
    if not isinstance(given, str):
        return given
    return [unguarded(line.strip()) for line in read_text(Path(given)).split("\n") if line.strip()]


def preparation_record(reading: Reading, prepared: Preparation) -> dict[str, Any]:
    """The content of preparation.json."""
    checks = sample_checks(reading.data, prepared)
    return {
        **summarise(reading.data),
        "values": prepared.kind,
        "design": design_lines(reading, prepared),
        "notes": all_notes(reading, prepared),
        "steps": prepared.steps,
        "warnings": prepared.warnings + summary_warnings(checks),
        "estimates": prepared.estimates,
        "sample_checks": checks,
    }
