from pathlib import Path
from typing import Any

from tempoclust.io.results import read_prepared
from tempoclust.io.writing import write_table
from tempoclust.pipeline.dataset import Run
from tempoclust.pipeline.fitting import fit_run
from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    data = read_prepared(snakemake.input.expression, snakemake.input.samples)
    result, tables = fit_run(Run(**snakemake.params.run), data, snakemake.threads)
    folder = Path(snakemake.output[0]).parent
    result.write(folder)
    for name, table in tables.items():
        write_table(table, folder / f"{name}.tsv", digits=7)
