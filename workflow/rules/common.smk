import re
import sys
from dataclasses import asdict
from pathlib import Path

# Last on the path, so that the package need not be installed, and an installed one counts first.
sys.path.append(str(Path(workflow.snakefile).parents[2] / "scripts"))

from tempoclust.benchmark.cases import CASES
from tempoclust.benchmark.r_peers import r_version
from tempoclust.methods.registry import METHODS
from tempoclust.pipeline.closing import announce_at_exit
from tempoclust.pipeline.dataset import FIGURES, RUN_FILES
from tempoclust.pipeline.home import code_hash
from tempoclust.pipeline.sources import CHECKED, DOWNLOADS, public_sources
from tempoclust.pipeline.startup import avoid_spaces_in_python, load_config

avoid_spaces_in_python()
SETTINGS, DATASETS = load_config(config)
SOURCES = public_sources() | {
    download.name: download for dataset in DATASETS.values() for download in dataset.downloads
}
DATASET_FILES = [
    f"results/{name}/{file}" for name, dataset in DATASETS.items() for file in dataset.outputs
]
DATASET_REPORTS = [f"Report of {name}: results/{name}/report.html" for name in DATASETS]
CLOSING_LINES = {
    "all": DATASET_REPORTS,
    "datasets": DATASET_REPORTS,
    "benchmark": ["Benchmark: results/benchmark/speed.tsv and results/benchmark/accuracy.tsv"],
}
MOST_THREADS = 8


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def run_names(keep):
    """Paths under results/, as a pattern. It ties each method to its own data set."""
    return any_of(
        f"{name}/methods/{folder}" for name, dataset in DATASETS.items() for folder in keep(dataset)
    )


def dataset_of(wildcards):
    return DATASETS[wildcards.get("dataset") or wildcards.folder.split("/")[0]]


def of_dataset(attribute):
    return lambda wildcards: getattr(dataset_of(wildcards), attribute)


def user_files(wildcards):
    """Snakemake would take braces for a wildcard. Such a file is followed by its checksum alone."""
    return [path for path in dataset_of(wildcards).inputs if "{" not in path]


def run_of(wildcards):
    dataset, name = dataset_of(wildcards), wildcards.folder.split("/", 2)[2]
    return dataset.runs.get(name) or dataset.first_runs[name]


def fit_inputs(wildcards):
    folder = f"results/{dataset_of(wildcards).name}"
    values = "expression.tsv" if run_of(wildcards).standardised else "normalised.tsv"
    return {"expression": f"{folder}/{values}", "samples": f"{folder}/samples.tsv"}


def fit_settings(wildcards):
    return asdict(run_of(wildcards))


def fit_threads(wildcards):
    return MOST_THREADS if METHODS[run_of(wildcards).method].threaded else 1


def first_run_files(wildcards):
    folder = f"results/{dataset_of(wildcards).name}/methods/{run_of(wildcards).name}"
    return [f"{folder}/{file}" for file in RUN_FILES]


def run_folders(wildcards):
    return {
        name: f"results/{wildcards.dataset}/methods/{name}" for name in dataset_of(wildcards).runs
    }


def method_folders(wildcards):
    folders = run_folders(wildcards)
    return {method: folders[run.name] for method, run in dataset_of(wildcards).first_runs.items()}


def files_in(folders):
    return lambda wildcards: [
        f"{folder}/{file}" for folder in folders(wildcards).values() for file in RUN_FILES
    ]


def figure_outputs():
    outputs = {}
    for name in FIGURES:
        outputs[f"{name}_pdf"] = f"results/{{dataset}}/figures/{name}.pdf"
        outputs[name] = report(
            f"results/{{dataset}}/figures/{name}.png",
            caption=f"../report/{name}.rst",
            category="{dataset}",
            labels={"result": f"Figure: {name}"},
        )
    return outputs


def source_of(wildcards):
    return asdict(SOURCES[wildcards.file])


def downloads_folder(wildcards=None):
    return SETTINGS.get("downloads", DOWNLOADS)


def at_hand(file):
    folder = Path(downloads_folder())
    return Path(CHECKED, file).exists() or SOURCES[file].at_hand(folder) is not None


def case_files(wildcards):
    return [f"{CHECKED}/{file}" for file in CASES[wildcards.case].files if at_hand(file)]


def case_peers(wildcards):
    """Installing a peer reruns the cases that lacked it."""
    return [r_version(package) for package in CASES[wildcards.case].r_packages]


def memory(base, per_input_mb):
    """In MB: a job's libraries, and what grows with its input."""
    return lambda wildcards, input, attempt: int(attempt * (base + per_input_mb * input.size_mb))


wildcard_constraints:
    dataset=any_of(DATASETS),


report: "../report/workflow.rst"
