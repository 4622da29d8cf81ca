import json

import numpy as np

from support.assays import course, reads
from support.running import TOY
from tempoclust.pipeline.config.dataset import Dataset
from tempoclust.pipeline.steps.result_warnings import result_warnings
from tempoclust.pipeline.steps.sample_checks import sample_checks, summary_warnings
from tempoclust.preprocessing.core import run_steps
from tempoclust.settings import Settings


def test_the_terminal_gets_every_warning_of_the_report(tmp_path):
    (sets := tmp_path / "sets.gmt").write_text("set\t\tgene\n")
    dataset = Dataset("any", {"expression": str(TOY / "expression.tsv"), "annotations": str(sets)})
    assert result_warnings(tmp_path, dataset) == []
    rng = np.random.default_rng(0)
    data = course(rng.binomial(reads(rng).astype(int), [0.001, 0.12, *[1] * 16]))
    prepared = run_steps(data, Settings())
    checks = sample_checks(data, prepared)
    record = {"warnings": prepared.warnings + summary_warnings(checks), "sample_checks": checks}
    (tmp_path / "preparation.json").write_text(json.dumps(record))
    (tmp_path / "enrichment.json").write_text(json.dumps({"warning": "No id matches."}))
    lines = result_warnings(tmp_path, dataset)
    assert lines[0].startswith("Warning: Left out as failed: 'sample_1'")
    assert lines[2].startswith("  sample_2 (few reads): It has")
    assert lines[-1] == "Warning: No id matches."
