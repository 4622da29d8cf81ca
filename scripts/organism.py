from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.annotation.organisms.cache import fetch_organism

    fetch_organism(snakemake.params.organism).save(snakemake.output[0])
