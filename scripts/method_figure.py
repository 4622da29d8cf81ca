from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from pathlib import Path

    from tempoclust.methods.registry import METHODS
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.steps.figures import method_figure
    from tempoclust.plot import style
    from tempoclust.preprocessing.core import standardised
    from tempoclust.results.files import MethodResult, read_any_table

    (folder,) = {Path(path).parent for path in snakemake.input.run}
    result, data = MethodResult.read(folder), load_preparation(snakemake.input.prepared).clustered
    names = METHODS[snakemake.wildcards.method].tables if result.ran else ()
    tables = {name: read_any_table(folder / f"{name}.tsv") for name in names}
    with style.styled():
        fitted = standardised(data) if result.model["standardised"] else data
        style.save(method_figure(fitted, result, tables), snakemake.output)
