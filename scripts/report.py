from pathlib import Path
from typing import Any

from tempoclust.io.results import read_json, read_results, read_table
from tempoclust.io.writing import write_json, write_text
from tempoclust.pipeline.job import logged
from tempoclust.pipeline.provenance import provenance
from tempoclust.report.dataset import dataset_report

snakemake: Any

with logged(snakemake):
    files, params = snakemake.input, snakemake.params
    record = provenance(params.seed, params.settings, params.checksums)
    page = dataset_report(
        params.settings["title"],
        read_json(files.record),
        read_table(files.samples, numbers=["time"]),
        read_table(files.genes),
        read_table(files.comparison),
        read_results(params.methods),
        {Path(path).stem: Path(path) for path in files.figures},
        record,
        (read_table(files.enrichment[0]), read_json(files.enrichment[1]))
        if files.enrichment
        else None,
    )
    write_json(record, snakemake.output.provenance)
    write_text(page, snakemake.output.page)
