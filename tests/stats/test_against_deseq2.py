"""Fold changes beside those of DESeq2 1.38.3, from tests/fixtures/make_deseq2.R."""

import numpy as np
import pytest

import tempoclust as tc
from support.running import ROOT, table
from tempoclust.evaluate.timing import gene_timing

FIXTURES = ROOT / "tests/fixtures"


def test_above_ten_reads_every_fold_change_is_deseq2s():
    data, theirs = tc.read(FIXTURES / "deseq2_input.tsv"), table(FIXTURES / "deseq2_output.tsv")
    logs = tc.prepare(data, standardise=False, min_count=0)
    counted = logs.point_means()[:90].min(axis=1) >= np.log2(10)
    assert 40 < counted.sum() < 90
    ours = {"against_mock": tc.differences(data, cluster=False), "against_start": gene_timing(logs)}
    for name, results in ours.items():
        errors = (results["log2_fold"][:90] - theirs[name])[counted]
        assert errors.abs().max() < 0.2
        assert (errors * np.sign(theirs[name])).mean() == pytest.approx(0, abs=0.03)
