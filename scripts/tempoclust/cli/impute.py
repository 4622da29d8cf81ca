"""tempoclust impute."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from tempoclust.arrays import Floats
from tempoclust.errors import InputError
from tempoclust.io.reader import read_with_notes
from tempoclust.io.sheet.times import Time, on_one_clock, parse_time
from tempoclust.io.summary import describe_design
from tempoclust.io.writers import write_table
from tempoclust.methods.imputation.core import Imputed, impute
from tempoclust.notes import sentences
from tempoclust.phrases import counted
from tempoclust.settings import Settings

TASKS = {"gaps": "single values", "samples": "whole samples"}


def fill(
    expression: Sequence[Path],
    output: Path,
    samples: Path | None,
    method: str,
    times: str | None,
    values: Any,
    seed: int | None,
    force: bool,
    **options: Any,
) -> None:
    """Write the imputed table and its standard errors, and print how well each imputer did."""
    errors = output.with_name(f"{output.stem}.standard_errors{output.suffix}")
    inputs = {path.resolve() for path in (*expression, samples, options["tx2gene"]) if path}
    for path in (output, errors):
        if path.resolve() in inputs or path.is_dir():
            raise InputError(f"{path} is an input or a folder. Choose another file with -o.")
        if path.exists() and not force:
            raise InputError(f"{path} exists already. Choose another file, or add --force.")
    reading = read_with_notes(expression, samples, every_column=True, options=Settings(**options))
    data = reading.data
    try:
        wanted = _times(times, data.time_unit) if times else []
        filled = impute(data, method, times=wanted, values=values or "auto", random_state=seed or 0)
    except InputError as error:
        raise InputError(f"{', '.join(map(str, expression))}: {error}") from error

    for path, numbers in ((errors, filled.standard_errors), (output, filled.values)):
        new = ~np.isnan(filled.standard_errors)
        numbers = numbers.copy()
        numbers[new] = [float(f"{number:.6g}") for number in numbers[new]]
        labels = pd.DataFrame({reading.id_heading: data.genes, **reading.annotations})
        table = pd.concat([labels, pd.DataFrame(numbers, columns=filled.samples)], axis=1)
        write_table(table, path, digits=None if _needs_every_bit(numbers) else 15)
    click.echo(
        "\n".join([*describe_design(data), *sentences(reading.notes), *filled.steps]), err=True
    )
    _sum_up(filled)
    click.echo(f"Values: {output}\nStandard errors: {errors}")


def _needs_every_bit(numbers: Floats) -> bool:
    """Else 15 digits serve, which write a count of 12 as 12 and not as 12.0."""
    return any(float(f"{number:.15g}") != number for number in numbers[~np.isnan(numbers)])


def _times(text: str, unit: str | None) -> list[float]:
    """In the data's unit, unless a time names its own."""
    times = []
    for word in text.split(","):
        time = parse_time(word)
        if time is None or (time.unit and not unit):
            like = f"30 or 30{unit}" if unit else "30, without a unit, as the data have none"
            raise InputError(f"{word!r} in --times is not a time. Write it like {like}.")
        (one, given), _ = on_one_clock(
            [Time(type(time.number)(1), unit), Time(time.number, time.unit or unit)]
        )
        times.append(given / one)
    return times


def _sum_up(filled: Imputed) -> None:
    for task, rows in filled.comparison.groupby("task"):
        click.echo(f"\nError in recovering hidden {TASKS[str(task)]} (RMSE, log scale):")
        for row in rows.sort_values("rmse").to_dict("records"):
            click.echo(f"  {row['method']:<8} {row['rmse']:.4f}{'  used' if row['chosen'] else ''}")
    n_empty = int(np.isnan(filled.values).all(axis=1).sum())
    n_filled = int((~np.isnan(filled.standard_errors)).sum())
    empty = f" {counted(n_empty, 'gene')} without any value stayed empty." if n_empty else ""
    click.echo(f"\nFilled {counted(n_filled, 'value')}.{empty}")
