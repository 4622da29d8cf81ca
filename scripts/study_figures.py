from pathlib import Path
from typing import Any

from tempoclust.lazy_import import named_object
from tempoclust.papers.registry import PAPERS
from tempoclust.pipeline.job import logged
from tempoclust.plot import style
from tempoclust.results.files import read_any_table

snakemake: Any

with logged(snakemake), style.styled():
    params = snakemake.params
    study = PAPERS[params.paper].studies[params.study]
    tables = {Path(path).stem: read_any_table(path) for path in snakemake.input}
    for name in study.figures:
        draw = named_object(f"tempoclust.papers.{params.paper}", f"{study.drawn_in}:{name}")
        figure = draw(tables)
        if params.data == "stand-in":
            style.mark(figure, f"Stand-in: {study.stand_in}")
        style.save(figure, [path for path in snakemake.output if Path(path).stem == name])
