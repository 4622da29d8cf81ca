from pathlib import Path
from typing import Any

from tempoclust.io.download import Download, fetch
from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    fetch(
        Download(**snakemake.params.source),
        Path(snakemake.params.folder),
        Path(snakemake.output[0]),
    )
