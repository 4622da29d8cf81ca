from typing import Any

from tempoclust.pipeline.job import logged

snakemake: Any

with logged(snakemake):
    from tempoclust.pipeline.cache import load_preparation
    from tempoclust.pipeline.steps.figures import dataset_figures
    from tempoclust.plot import style
    from tempoclust.results.files import read_results
    from tempoclust.results.folder import Result

    params, prepared = snakemake.params, load_preparation(snakemake.input.prepared)
    result = Result("", {}, prepared=prepared, results=read_results(params.methods))
    with style.styled():
        for name, figure in dataset_figures(result.against(params.reference)):
            style.save(figure, [snakemake.output[name], snakemake.output[f"{name}_pdf"]])
