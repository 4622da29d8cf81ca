"""The commands and their arguments. Heavy imports wait until a command runs."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from tempoclust import __version__
from tempoclust.errors import InputError, TempoclustError
from tempoclust.kinds import KINDS, NORMALISATIONS
from tempoclust.methods.registry import METHODS
from tempoclust.notes import speak_for
from tempoclust.phrases import and_list
from tempoclust.pipeline.garbage_collection import collect_rarely
from tempoclust.pipeline.job import COMMAND_VARIABLE

path = click.Path(path_type=Path, readable=False)
count = click.IntRange(min=1)
expression_argument = click.argument("expression", nargs=-1, required=True, type=path)
samples_option = click.option(
    "--samples",
    type=path,
    metavar="SHEET",
    help="A table with the columns sample and time, and any of replicate, condition, batch "
    "and experiment. Without it, the design is read from the column names.",
)
output_option = click.option(
    "-o", "--output", required=True, type=path, metavar="DIR", help="The folder for the results."
)
values_option = click.option(
    "--values", type=click.Choice(["auto", *KINDS]), help="The kind of values. [default: auto]"
)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="[default: 0]"
)
cores_option = click.option("--cores", type=count, metavar="N", help="[default: all]")


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags that say what the reader would otherwise guess."""
    options = [
        click.option("--time-column", metavar="NAME", help="The sheet's column of times."),
        click.option(
            "--condition-column",
            metavar="A,B",
            help="The sheet's columns that make up the conditions, or none.",
        ),
        click.option("--id-column", metavar="NAME", help="The table's column of gene ids."),
        click.option(
            "--shared-start",
            is_flag=True,
            help="A first time that only one condition has belongs to all.",
        ),
        click.option(
            "--tx2gene",
            type=path,
            metavar="FILE",
            help="Sum transcripts to genes, by a table of both or a GTF file.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


class WorkflowCommand(click.Command):
    """What follows `--` goes to Snakemake."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Set aside what follows `--`, and return what is left unparsed."""
        split = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:split])
        ctx.params["snakemake_args"] = args[split + 1 :]
        return rest

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        """Return the pieces of the usage line, with Snakemake's arguments."""
        return [*super().collect_usage_pieces(ctx), "[-- SNAKEMAKE_ARGS]"]


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="tempoclust")
def commands() -> None:
    """Clusters, curves and a report from gene expression over time."""


@commands.command(cls=WorkflowCommand)
@expression_argument
@output_option
@samples_option
@reading_options
@values_option
@click.option(
    "--normalise",
    type=click.Choice(NORMALISATIONS),
    help="Between samples: auto goes by the genes that do not change. [default: auto]",
)
@click.option(
    "--control-genes",
    metavar="A,B|FILE",
    help="Normalise by these spike-ins or reference genes. A name may be a pattern, as 'ERCC-*'.",
)
@click.option(
    "--log-base",
    metavar="B",
    help="The base of values that are logs, such as 10 or e. [default: 2]",
)
@click.option("--drop-samples", metavar="A,B", help="Samples to leave out.")
@click.option(
    "--keep-failed",
    is_flag=True,
    default=None,
    help="Keep samples that have plainly failed, such as a library with next to no reads.",
)
@click.option(
    "--methods",
    metavar="A,B",
    help=f"Any of {and_list(list(METHODS))}. "
    "Without consensus, the first gives the main clusters. "
    "[default: all, at the consensus's number of clusters]",
)
@click.option("--k", type=count, metavar="N", help="The number of clusters. [default: chosen]")
@click.option("--max-k", type=count, metavar="N", help="The most clusters to try. [default: 20]")
@click.option(
    "--filter",
    type=click.Choice(["auto", "none", "changing"]),
    help="Keep the genes that change over time; auto does so above 2,000 genes. [default: auto]",
)
@click.option("--top", type=count, metavar="N", help="Keep the N genes that vary most.")
@click.option(
    "--branch-time",
    type=float,
    metavar="T",
    help="For ssc: conditions share one curve up to this time.",
)
@click.option(
    "--reference",
    metavar="NAME",
    help="The condition that the others are compared with. [default: one named like a control]",
)
@click.option(
    "--min-fold",
    type=click.FloatRange(min=1),
    metavar="X",
    help="Test whether a gene changes, or differs, more than X-fold. [default: 1]",
)
@click.option("--period", metavar="T", help="Test for rhythms of this period, as in 24 or 24h.")
@click.option(
    "--organism",
    metavar="NAME",
    help="Download Gene Ontology and gene symbols, for human, mouse, rat, zebrafish, fly, worm, "
    "yeast, pombe, arabidopsis or ecoli.",
)
@click.option(
    "--annotations",
    type=path,
    multiple=True,
    metavar="FILE",
    help="Gene sets to test: GAF, GMT, or gene and term columns. Repeat it for several files.",
)
@click.option("--mark", metavar="A,B", help="Ids or symbols of genes to label in the overview.")
@click.option(
    "--ontology", type=path, metavar="OBO", help="Passes annotations up to broader terms."
)
@click.option(
    "--background",
    type=click.Choice(["expressed", "annotated", "measured", "clustered"]),
    help="The genes that a cluster is compared with. [default: expressed, the tested genes]",
)
@seed_option
@cores_option
def run(**arguments: Any) -> None:
    """Cluster the genes of an expression table, and write a report."""
    from tempoclust.cli.supervision import started_engine

    # No result may depend on BLAS's threads, and a process that has none can be forked.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with started_engine() as engine:
        from tempoclust.cli.run import analyse

        analyse(engine, **arguments)


@commands.command()
@expression_argument
@samples_option
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option(
    "--write-samples", type=path, metavar="FILE", help="Draft a sample sheet to check and correct."
)
def inspect(**arguments: Any) -> None:
    """Show how a table is understood, without clustering it."""
    from tempoclust.cli.inspect import show

    show(**arguments)


@commands.command()
@expression_argument
@click.option("-o", "--output", required=True, type=path, metavar="FILE", help="The filled table.")
@samples_option
@reading_options
@click.option(
    "--method",
    type=click.Choice(["auto", "splines", "hgp", "knn", "linear"]),
    default="auto",
    help="auto takes the one that recovers hidden values best. [default: auto]",
)
@click.option("--times", metavar="T,T", help="Times to add, within the sampled range.")
@values_option
@seed_option
@click.option("--force", is_flag=True, help="Replace the output if it exists.")
def impute(**arguments: Any) -> None:
    """Fill the missing values of a table, and write their standard errors beside it."""
    from tempoclust.cli.impute import fill

    fill(**arguments)


@commands.command(cls=WorkflowCommand)
@click.argument("reference", type=path)
@click.argument("query", type=path)
@output_option
@click.option(
    "--weights",
    type=click.Choice(["uniform", "inverse-error"]),
    help="inverse-error suits a mutant, in which some genes have changed. [default: uniform]",
)
@click.option("--reference-samples", type=path, metavar="SHEET")
@click.option("--query-samples", type=path, metavar="SHEET")
@reading_options
@click.option("--reference-condition", metavar="NAME", help="Needed if the table has several.")
@click.option("--query-condition", metavar="NAME", help="Needed if the table has several.")
@click.option(
    "--min-overlap",
    type=click.FloatRange(0.05, 0.95),
    metavar="SHARE",
    help="The least share of each time span that the other must cover. [default: 0.5]",
)
@click.option("--match-levels", is_flag=True, help="Ignore a constant offset in each gene.")
@values_option
@seed_option
def align(**arguments: Any) -> None:
    """Stretch and shift the query's clock onto the reference's."""
    from tempoclust.cli.align import align_tables

    align_tables(**arguments)


@commands.command(cls=WorkflowCommand)
@output_option
@cores_option
def papers(**arguments: Any) -> None:
    """Download the papers' data, run their studies, and score the published claims."""
    from tempoclust.cli.papers import reproduce

    reproduce(**arguments)


def main() -> None:
    """Run the command. Bad input exits with 2, and any other failure with 1."""
    collect_rarely()
    speak_for("command")
    os.environ[COMMAND_VARIABLE] = "1"
    try:
        commands()
    except (TempoclustError, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
