"""Record a release: python tests/release/record.py CHECKOUT tests/release/formatN_COMMIT

Run it with tests/ and the release's scripts/ on PYTHONPATH, and TEMPOCLUST_DATA set. It writes
interface.json, and an archive for each case: a small input, and the release's result folder.
"""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import tempoclust
from support import interface
from support.release import CASES
from tempoclust.cli.main import commands


def run(folder, *arguments, module="tempoclust.cli"):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def small(toy, work):
    for name, source in {"table.tsv": "expression.tsv", "sets.tsv": "truth.tsv"}.items():
        lines = (toy / source).read_text().splitlines(keepends=True)
        (work / name).write_text("".join(lines[:61]))
    shutil.copy(toy / "samples.tsv", work / "sheet.tsv")


def two_factors(toy, work):
    """Each genotype's drug arm starts from its untreated time 0. Only the wild type responds."""
    sheet = crossed(genotype=["wt", "ko"], treatment=["mock", "drug"], time=[0, 2, 6, 24])
    sheet = sheet.query("time > 0 or treatment == 'mock'")
    treated, wild = sheet["treatment"] == "drug", sheet["genotype"] == "wt"
    write_counts(work, sheet, [2 * treated * wild, -2 * treated * (sheet["time"] > 2), 2 * wild])


def period(toy, work):
    """The knockout lies lower, and loses one rhythm. The other comes later."""
    sheet = crossed(genotype=["wt", "ko"], time=range(0, 48, 6))
    angles, wild = 2 * np.pi * sheet["time"] / 24, sheet["genotype"] == "wt"
    write_counts(work, sheet, [(np.cos(angles) + 2) * wild, np.sin(angles - 1.5 * ~wild)])


def crossed(**factors):
    levels = pd.MultiIndex.from_product([*factors.values(), [1, 2]], names=[*factors, "replicate"])
    return levels.to_frame(index=False).rename(lambda row: f"s{row + 1}").rename_axis("sample")


def write_counts(work, sheet, effects):
    """25 genes with each effect, and 100 with none."""
    rng, groups = np.random.default_rng(0), np.arange(25 * len(effects) + 100) // 25
    shifts = np.vstack([*effects, np.zeros((4, len(sheet)))])[groups]
    means = 2 ** (rng.uniform(5, 10, (len(groups), 1)) + shifts)
    genes = pd.Index([f"g{row}" for row in range(len(groups))], name="gene")
    counts = rng.negative_binomial(50, 50 / (50 + means))
    pd.DataFrame(counts, genes, sheet.index).to_csv(work / "table.tsv", sep="\t")
    pd.DataFrame({"term": groups}, genes).map("set{}".format).to_csv(work / "sets.tsv", sep="\t")
    sheet.assign(time=sheet["time"].map("{}h".format)).to_csv(work / "sheet.tsv", sep="\t")


def stored_folder(make_input, toy, work, target):
    work.mkdir()
    make_input(toy, work)
    archive, command = CASES[make_input.__name__]
    run(work, *command.split())
    # Logs and caches name the paths of the install.
    hidden = work / "out/.tempoclust"
    caches = hidden.glob("results/*/.cache")
    for path in [*(hidden / ".snakemake").iterdir(), hidden / "snakemake.log", *caches]:
        if path.name != "metadata":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    with tarfile.open(target / archive, "w:xz") as file:
        file.add(work, ".")
    return interface.files(work / "out")


def record(root, target, work):
    toy, table = root / "resources/toy", root / "resources/toy/expression.tsv"
    run(work, "run", table, "--samples", toy / "samples.tsv", "-o", "toy")
    run(work, "align", table, table, "-o", "align")
    run(work, "papers", "-o", "papers", "--", "--configfile", root / "tests/workflow/tiny.yaml")
    rules = run(work, "--list-rules", "-c1", "-s", root / "Snakefile", module="snakemake")
    content = {
        "python": interface.python_interface(tempoclust),
        "flags": interface.flags(commands),
        "config": interface.config_keys(root),
        "rules": interface.rule_names(rules),
        "inspect": list(json.loads(run(work, "inspect", table, "--json"))),
        "members": interface.members(tempoclust.example(), tempoclust.load(work / "toy")),
        **{
            case.__name__: stored_folder(case, toy, work / case.__name__, target)
            for case in (small, two_factors, period)
        },
        **{name: interface.files(work / name) for name in ("toy", "align", "papers")},
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    (target / "interface.json").write_text("{" + ",\n".join(lines) + "}\n")


if __name__ == "__main__":
    checkout, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        record(checkout, folder, Path(scratch))
