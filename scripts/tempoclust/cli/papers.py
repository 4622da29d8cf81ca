"""tempoclust papers."""

from collections.abc import Sequence
from pathlib import Path

import click

from tempoclust.cli.launch import launch
from tempoclust.cli.result_folder import ResultFolder
from tempoclust.papers.registry import FOLDER, all_outputs
from tempoclust.papers.scorecard import tally_line
from tempoclust.results.files import read_table


def reproduce(output: Path, cores: int | None, snakemake_args: Sequence[str]) -> None:
    """Run every study into the folder `output`, and print how the claims fared."""
    folder = ResultFolder(output, all_outputs())
    folder.refuse_to_replace()
    config = {"datasets": {}, "downloads": str(output.absolute() / "downloads")}
    with folder.locked():
        launch(folder, config, "papers", cores, snakemake_args)
        results = folder.work / FOLDER
        if all((results / name).exists() for name in all_outputs()):  # Not so after a dry run.
            folder.publish(results)
            click.echo(f"\n{tally_line(read_table(output / 'scorecard.tsv'))}")
            click.echo(f"Report: {output / 'report.html'}")
        else:
            click.echo(folder.unfinished, err=True)
