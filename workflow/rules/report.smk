rule figures:
    input:
        runs=files_in(method_folders),
        normalised=rules.normalise.output.normalised,
        samples=rules.normalise.output.samples,
    output:
        **figure_outputs(),
    log:
        "logs/{dataset}/figures.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, 10),
    params:
        methods=method_folders,
        code=code_hash("io", "plots", "evaluate", "pipeline/drawing.py"),
    message:
        "Drawing the figures"
    script:
        "../../scripts/figures.py"


rule report:
    input:
        runs=files_in(method_folders),
        figures=[rules.figures.output[name] for name in FIGURES],
        record=rules.normalise.output.record,
        samples=rules.normalise.output.samples,
        genes=rules.compare.output.genes,
        comparison=rules.compare.output.comparison,
    output:
        page=report(
            "results/{dataset}/report.html",
            caption="../report/report.rst",
            category="{dataset}",
            labels={"result": "Report"},
        ),
        provenance="results/{dataset}/provenance.json",
    log:
        "logs/{dataset}/report.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(400, 10),
    params:
        methods=method_folders,
        seed=of_dataset("seed"),
        settings=of_dataset("settings"),
        checksums=of_dataset("checksums"),
        code=code_hash("io", "report", "evaluate", "pipeline/provenance.py"),
    message:
        "Writing the report"
    script:
        "../../scripts/report.py"
