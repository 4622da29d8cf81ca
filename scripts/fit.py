from pathlib import Path
from typing import Any

from tempoclust.io.results import read_prepared
from tempoclust.pipeline.dataset import Run
from tempoclust.pipeline.fitting import fit_run
from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    data = read_prepared(snakemake.input.expression, snakemake.input.samples)
    result = fit_run(Run(**snakemake.params.run), data, snakemake.threads)
    result.write(Path(snakemake.output[0]).parent)
