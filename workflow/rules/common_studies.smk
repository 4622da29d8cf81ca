from tempoclust.benchmark.cases import CASES
from tempoclust.papers.r_peers import r_version
from tempoclust.papers.registry import FOLDER, PAPERS, claims_file, study_figures, study_tables
from tempoclust.pipeline.config.loader import shipped_grids
from tempoclust.pipeline.paths import HOME
from tempoclust.pipeline.steps.result_warnings import result_warnings


def at_hand(file):
    folder = Path(downloads_folder())
    return Path(CHECKED, file).exists() or SOURCES[file].at_hand(folder) is not None


def files_needed(paper, study):
    return PAPERS[paper].studies[study].needs(SETTINGS["papers"][paper][study])


def study_inputs(paper, study):
    originals = PAPERS[paper].studies[study].originals(SETTINGS["papers"][paper][study])
    return [*(f"{CHECKED}/{file}" for file in files_needed(paper, study)), *originals.values()]


def in_papers(names):
    return [f"{FOLDER}/{name}" for name in names]


def study_figure_outputs(paper, study):
    def with_caption(path):
        labels = {"figure": Path(path).stem}
        return report(
            path, caption="../report/study.rst", category="Papers", subcategory=paper, labels=labels
        )

    paths = in_papers(study_figures(paper, study))
    return [with_caption(path) if path.endswith(".png") else path for path in paths]


def studies_to_run(wildcards=None):
    """Only the target `papers` may download."""
    # As a module's rule, it has a prefix.
    may_download = any(re.fullmatch(r"(\w+_)?papers", name) for name in requested_targets(workflow))
    return [key for key in STUDIES if may_download or all(map(at_hand, files_needed(*key)))]


def study_results(wildcards):
    names = [study_tables(*key) + study_figures(*key) for key in studies_to_run()]
    return in_papers(sum(names, []))


def study_code(paper, study):
    """A function, so that a run without the studies does not read their code."""
    function = PAPERS[paper].studies[study].function
    return lambda wildcards: code_hash(
        "study.py", named_module(f"tempoclust.papers.{paper}", function)
    )


def study_figure_code(paper, study):
    drawn_in = PAPERS[paper].studies[study].drawn_in
    return lambda wildcards: code_hash("study_figures.py", f"tempoclust.papers.{paper}.{drawn_in}")


def case_code(wildcards):
    """A case may time any method, or the whole command."""
    case = named_module("tempoclust.benchmark", CASES[wildcards.case].function)
    methods = (method.module for method in METHODS.values())
    scripts = sorted(path.name for path in HOME.glob("scripts/*.py"))
    whole = list(map(code_hash, scripts)) if CASES[wildcards.case].runs_commands else []
    return [code_hash("benchmark_case.py", case, *methods), *whole]


def case_files(wildcards):
    return [f"{CHECKED}/{file}" for file in CASES[wildcards.case].files if at_hand(file)]


def case_peers(wildcards):
    """Installing a peer reruns the cases that lacked it."""
    python = SETTINGS["benchmark"][wildcards.case].get("python", "")
    return [Path(python).exists(), *map(r_version, CASES[wildcards.case].r_packages)]


def closing_lines():
    datasets = []
    for name in DATASETS:
        datasets += result_warnings(Path("results", name), DATASETS[name])
        datasets.append(f"Report of {name}: results/{name}/report.html")
    alignments = [f"Report of an alignment: {path}" for path in ALIGNMENT_REPORTS]
    datasets = alignments + datasets
    papers = [f"Report of the papers: {FOLDER}/report.html"]
    if left_out := [
        f"{paper}/{study}" for paper, study in STUDIES if (paper, study) not in studies_to_run()
    ]:
        papers.insert(
            0,
            f"Studies left out for want of data, which the target 'papers' downloads: {', '.join(left_out)}",
        )
    benchmark = ["Benchmark: results/benchmark/speed.tsv and results/benchmark/accuracy.tsv"]
    return {
        "all": papers + datasets,
        "datasets": datasets,
        "papers": papers,
        "alignments": alignments,
        "benchmark": benchmark,
    }


STUDIES = [(paper, study) for paper in PAPERS for study in PAPERS[paper].studies]
