from pathlib import Path
from typing import Any

from tempoclust.io.format_version import FORMAT_VERSION
from tempoclust.io.writers import write_json, write_table, write_text
from tempoclust.papers.page import papers_report
from tempoclust.papers.registry import PAPERS, study_tables
from tempoclust.papers.scorecard import read_claims, scorecard
from tempoclust.pipeline.job import logged
from tempoclust.pipeline.provenance import versions
from tempoclust.results.files import read_table

snakemake: Any

with logged(snakemake):
    settings, output = snakemake.params.settings, snakemake.output
    folder, ran = Path(output.page).parent, [tuple(key) for key in snakemake.params.ran]
    tables = {key: read_table(folder / study_tables(*key)[0], numbers=["value"]) for key in ran}
    measures = {
        key: dict(zip(table["measure"], table["value"], strict=True))
        for key, table in tables.items()
    }
    data = {
        (paper, name): study.data_used(settings[paper][name])
        for paper in PAPERS
        for name, study in PAPERS[paper].studies.items()
    }
    replaced = [key for key in ran if data[key] != PAPERS[key[0]].studies[key[1]].data]
    scores = scorecard(read_claims(snakemake.input.claims), measures, data, replaced)
    write_table(scores, output.scorecard)
    record = {"format_version": FORMAT_VERSION, "versions": versions(), "settings": settings}
    write_json(record, output.provenance)
    changed = snakemake.params.changed
    write_text(papers_report(folder, scores, ran, settings, changed), output.page)
