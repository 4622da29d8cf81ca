from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from pathlib import Path

    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.steps.figures import overview_figure, rhythm_figure
    from tempoclust.plot import style
    from tempoclust.plot.overview_figure import DPI
    from tempoclust.results.folder import Result

    name, files = snakemake.params.figure, snakemake.input
    known = {"prepared": load_preparation(files.prepared)} if files.get("prepared") else {}
    result = Result(Path(snakemake.output[0]).parents[1], snakemake.params.settings, **known)
    with style.styled():
        if name == "rhythms":
            style.save(rhythm_figure(result), snakemake.output)
        else:
            style.save(overview_figure(result, name == "differences"), snakemake.output, DPI)
