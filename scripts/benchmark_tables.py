from typing import Any

from tempoclust.benchmark.rows import table_of
from tempoclust.io.writers import write_table
from tempoclust.pipeline.job import logged
from tempoclust.results.files import read_json

snakemake: Any

with logged(snakemake):
    rows = [row for path in snakemake.input for row in read_json(path)["rows"]]
    for name, path in snakemake.output.items():
        write_table(table_of(name, rows), path, digits=4)
