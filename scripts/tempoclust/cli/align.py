"""tempoclust align."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from tempoclust.cli.flags import config_block
from tempoclust.cli.launch import launch
from tempoclust.cli.result_folder import ResultFolder
from tempoclust.methods.alignment.core import shared_genes
from tempoclust.pipeline.config.alignment import ALIGNMENT_FILES, ROLES, resolve_alignment
from tempoclust.pipeline.config.dataset import Dataset
from tempoclust.pipeline.steps.align import pick_condition
from tempoclust.pipeline.steps.normalise import read_and_prepare
from tempoclust.results.files import read_json
from tempoclust.settings import names_of

NAME = "alignment"


def align_tables(output: Path, snakemake_args: Sequence[str], **given: Any) -> None:
    """Run the workflow's alignment of two tables, and print its result."""
    blocks: dict[str, Any] = {}
    alignment: dict[str, Any] = {}
    said = {name: given.pop(name) for name in (*names_of("reading"), "values") if name in given}
    for role in ROLES:
        table, sheet, condition = (
            given.pop(role + part) for part in ("", "_samples", "_condition")
        )
        # No filter: a gene that is flat on one side may be the very finding.
        blocks[role] = {"title": table.name, "expression": str(table.absolute()), "filter": "none"}
        blocks[role] |= config_block(said | {"samples": sheet}, lambda path: str(path.absolute()))
        alignment[role] = {"dataset": role, "condition": condition} if condition else role
    alignment |= {name: value for name, value in given.items() if value is not None}

    datasets = {role: Dataset(role, block) for role, block in blocks.items()}
    settings = resolve_alignment(NAME, alignment, datasets)
    folder = ResultFolder(
        output, ALIGNMENT_FILES, [path for one in datasets.values() for path in one.inputs]
    )
    folder.refuse_to_replace()
    sides = []
    for role, dataset in datasets.items():
        _, prepared = read_and_prepare(dataset.settings)
        sides.append(pick_condition(prepared.logs.take(prepared.kept), settings[role]))
        click.echo(f"{role.capitalize()}: {prepared.steps[0]}", err=True)
        for warning in prepared.warnings:
            click.echo(f"Warning: {warning}", err=True)
    shared_genes(*sides)

    config = {"datasets": blocks, "alignments": {NAME: alignment}}
    with folder.locked():
        launch(folder, config, "alignments", None, snakemake_args)
        results = folder.work / "results/alignments" / NAME
        done = all((results / name).exists() for name in ALIGNMENT_FILES)
        if done and (fit := read_json(results / "alignment.json"))["settings"] == settings:
            folder.publish(results)
            click.echo(
                f"\nReference time = stretch × query time + shift, from {fit['n_genes']:,} genes."
            )
            for name in ("stretch", "shift"):
                low, high = fit[f"{name}_interval"]
                click.echo(
                    f"{name.capitalize()}: {fit[name]:.4g} (95% interval {low:.4g} to {high:.4g})"
                )
            click.echo("\n".join([f"Permutation p-value: {fit['p_value']:.2g}", *fit["notes"]]))
            click.echo(f"Report: {output / 'report.html'}")
        else:
            click.echo(folder.unfinished, err=True)
