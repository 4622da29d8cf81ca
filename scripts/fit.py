from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from pathlib import Path

    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.config.run import Run
    from tempoclust.pipeline.steps.fit import fit_run
    from tempoclust.preprocessing.core import standardised
    from tempoclust.results.files import read_json

    run, data = Run(**snakemake.params.run), load_preparation(snakemake.input.prepared).clustered
    count = read_json(snakemake.input.leader).get("n_clusters") if run.follows_consensus else None
    result = fit_run(
        run, standardised(data) if run.standardised else data, snakemake.threads, count
    )
    result.write(Path(snakemake.output[0]).parent)
