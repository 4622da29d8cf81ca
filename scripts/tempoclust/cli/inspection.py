"""tempoclust inspect."""

import json
from collections.abc import Sequence
from pathlib import Path

import click

from tempoclust.errors import InputError
from tempoclust.io.column_names import UnclearDesignError
from tempoclust.io.reading import read_with_notes
from tempoclust.io.summary import describe_design, summarise
from tempoclust.io.writing import write_table
from tempoclust.prepare.kinds import DESCRIPTIONS, detect_kind


def show(
    expression: Sequence[Path], samples: Path | None, as_json: bool, write_samples: Path | None
) -> None:
    if write_samples is not None and write_samples.exists():
        raise InputError(f"{write_samples} exists already. Give the draft another name.")
    try:
        reading = read_with_notes(expression, samples)
    except UnclearDesignError as error:
        if write_samples is None:
            raise
        _draft_without_times(error.samples, write_samples)
        return

    kind, evidence = detect_kind(reading.data.values)
    if as_json:
        click.echo(json.dumps({**summarise(reading.data), "values": kind, "notes": reading.notes}))
    else:
        values = f"The values look like {DESCRIPTIONS[kind]}, because {evidence}."
        click.echo("\n".join([*describe_design(reading.data), values, *reading.notes]))
    if write_samples is not None:
        from tempoclust.io.results import design_table

        write_table(design_table(reading.data), write_samples)
        click.echo(f"Wrote {write_samples}. Correct it, then pass it with --samples.", err=True)


def _draft_without_times(samples: Sequence[str], path: Path) -> None:
    import pandas as pd

    write_table(
        pd.DataFrame({"sample": samples, "time": "", "replicate": "", "condition": ""}), path
    )
    click.echo(
        f"The column names do not give the design. Fill in the times in {path}, delete the rows "
        "that are not samples, and pass it with --samples.",
        err=True,
    )
