"""What a job asks of a cluster, against what it takes."""

import json
import re
import sys

import numpy as np
import pandas as pd
import pytest

from support.running import ROOT, execute
from tempoclust.pipeline.resources import SNAKEMAKE_MB, memory

# In a process of its own, since a child's peak starts at that of its parent.
PEAK_MB = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems count the peak in other units")
def test_normalising_a_large_packed_table_fits_the_memory_that_it_asks_for(tmp_path):
    samples = [f"{hours}h_rep{replicate}" for hours in range(40) for replicate in (1, 2, 3)]
    counts = np.random.default_rng(0).negative_binomial(10, 0.05, (40_000, len(samples)))
    table = pd.DataFrame(counts, columns=samples).rename("g{}".format).rename_axis("gene")
    table.to_csv(tmp_path / "counts.csv.gz", compression={"method": "gzip", "compresslevel": 1})
    config = {"datasets": {"large": {"expression": "counts.csv.gz", "filter": "none"}}}
    (tmp_path / "given.json").write_text(json.dumps(config))
    command = [sys.executable, "-m", "snakemake", "results/large/preparation.tsv", "--cores", "1"]
    command += ["--snakefile", ROOT / "Snakefile", "--configfile", "given.json"]
    done = execute(sys.executable, "-c", PEAK_MB, *command, cwd=tmp_path)
    rules = (ROOT / "workflow/rules/prepare.smk").read_text()
    stated = re.search(r"rule normalise:.*?memory\((\d+), (\d+)\)", rules, re.S).groups()
    asked = memory(*map(int, stated))({}, [tmp_path / "counts.csv.gz"], 1)
    assert float(done.stdout) < asked - SNAKEMAKE_MB
