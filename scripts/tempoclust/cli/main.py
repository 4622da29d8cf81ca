"""The commands and their arguments. Heavy imports wait until a command runs."""

import sys
from pathlib import Path
from typing import Any

import click

from tempoclust import __version__
from tempoclust.errors import InputError, TempoclustError

KINDS = ["auto", "counts", "linear", "ratio", "log"]

path = click.Path(path_type=Path, readable=False)
count = click.IntRange(min=1)
expression_argument = click.argument("expression", nargs=-1, required=True, type=path)
samples_option = click.option(
    "--samples",
    type=path,
    metavar="SHEET",
    help="A table with the columns sample and time, and any of replicate, condition and "
    "experiment. Without it, the design is read from the column names.",
)
output_option = click.option(
    "-o", "--output", required=True, type=path, metavar="DIR", help="The folder for the results."
)
cores_option = click.option("--cores", type=count, metavar="N", help="[default: all]")


class WorkflowCommand(click.Command):
    """What follows `--` goes to Snakemake."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:split])
        ctx.params["snakemake_args"] = args[split + 1 :]
        return rest

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), "[-- SNAKEMAKE_ARGS]"]


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="tempoclust")
def commands() -> None:
    """Clusters, curves and a report from gene expression over time."""


@commands.command(cls=WorkflowCommand)
@expression_argument
@output_option
@samples_option
@click.option("--values", type=click.Choice(KINDS), help="The kind of values. [default: auto]")
@click.option(
    "--methods",
    metavar="A,B",
    help="The methods to run; the first gives the main clusters. "
    "[default: ssc,kmeans,hierarchical,gmm]",
)
@click.option("--k", type=count, metavar="N", help="The number of clusters. [default: chosen]")
@click.option("--max-k", type=count, metavar="N", help="The most clusters to try. [default: 20]")
@click.option(
    "--filter",
    type=click.Choice(["auto", "none", "changing"]),
    help="Keep the genes that change over time; auto does so above 2,000 genes. [default: auto]",
)
@click.option("--top", type=count, metavar="N", help="Keep the N genes that vary most.")
@click.option("--seed", type=click.IntRange(min=0), metavar="N", help="[default: 0]")
@cores_option
def run(**arguments: Any) -> None:
    """Cluster the genes of an expression table, and write a report."""
    from tempoclust.cli.run import analyse

    analyse(**arguments)


@commands.command()
@expression_argument
@samples_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option(
    "--write-samples", type=path, metavar="FILE", help="Draft a sample sheet to check and correct."
)
def inspect(**arguments: Any) -> None:
    """Show how a table is understood, without clustering it."""
    from tempoclust.cli.inspection import show

    show(**arguments)


@commands.command(cls=WorkflowCommand)
@output_option
@cores_option
def papers(**arguments: Any) -> None:
    """Download the papers' data, run their studies, and score the published claims."""
    from tempoclust.cli.papers import reproduce

    reproduce(**arguments)


def main() -> None:
    """Bad input exits with 2, and any other failure with 1."""
    try:
        commands()
    except (TempoclustError, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
