from pathlib import Path
from typing import Any

from tempoclust.pipeline.job import logged
from tempoclust.pipeline.steps.align import store_alignment
from tempoclust.results.files import read_prepared

snakemake: Any

with logged(snakemake):
    reference, query = (
        read_prepared(*snakemake.input.reference),
        read_prepared(*snakemake.input.query),
    )
    store_alignment(reference, query, snakemake.params.settings, Path(snakemake.output.page).parent)
