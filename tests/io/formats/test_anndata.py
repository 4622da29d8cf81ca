"""Our reader of .h5ad against anndata, on files that anndata wrote. All must agree exactly."""

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import tempoclust as tc
from tempoclust.io.formats import h5ad
from tempoclust.io.formats.frame import anndata_sheets
from tempoclust.io.reader import read_with_notes

GENES = ["fos", "jün", "klf2"]
TIMES = [0, 0, 0.5, 0.5, 2, 2, 8, 8]
VALUES = np.random.default_rng(0).lognormal(3, 2, (8, 3)) * (np.arange(24).reshape(8, 3) % 5 > 0)
DOSES = [None, None, 1, 2, 1, 2, 1, 2]
LABELS = [None, None, *["wt", "ko"] * 3]
WITH_GAPS = {
    "floats": np.array(DOSES, dtype=float),
    "short floats": np.array(DOSES, dtype="float32"),
    "nullable integers": pd.array(DOSES, dtype="Int64"),
    "nullable booleans": pd.array([None, None, *[True, False] * 3], dtype="boolean"),
    "nullable strings": pd.array(LABELS, dtype="string"),
    "categories": pd.Categorical(LABELS),
    "ordered numbers": pd.Categorical(DOSES, [2, 1], ordered=True),
}


def saved(folder, values=VALUES, layers=None, **columns):
    obs = pd.DataFrame({"time": TIMES, **columns}, index=[f"lib_{name}" for name in "abcdefgh"])
    var = pd.DataFrame({"symbol": ["Fos", "Jun", "Klf2"], "length": [9, np.nan, 7]}, index=GENES)
    with anndata.settings.override(allow_write_nullable_strings=True):
        data = anndata.AnnData(values, obs, var, layers=layers)
        data.write_h5ad(folder / "t.h5ad", convert_strings_to_categoricals=False)
    return folder / "t.h5ad"


def read_both_ways(path):
    loaded = anndata.read_h5ad(path)
    np.testing.assert_equal(dict(h5ad.sheets(path.read_bytes(), "")), anndata_sheets(loaded, ""))
    ours, theirs = read_with_notes(path), read_with_notes(loaded)
    for name in ("values", "genes", "times", "conditions", "replicates", "samples", "symbols"):
        np.testing.assert_equal(getattr(ours.data, name), getattr(theirs.data, name))
    assert (ours.notes, ours.annotations) == (theirs.notes, theirs.annotations)
    return ours.data


@pytest.mark.parametrize("dtype", ["float64", "float32", "int32"])
@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_matrix, sparse.csc_matrix])
def test_each_layout_of_x(tmp_path, layout, dtype):
    data = read_both_ways(saved(tmp_path, layout(VALUES.astype(dtype))))
    assert (data.genes.tolist(), data.times.tolist()) == (GENES, TIMES)
    np.testing.assert_array_equal(data.values, VALUES.astype(dtype).T)


@pytest.mark.parametrize(("x", "layout"), [(VALUES, sparse.csr_matrix), (None, np.asarray)])
def test_the_layer_of_counts_comes_before_x(tmp_path, x, layout):
    layers = {"counts": layout(VALUES.round()), "scaled": -VALUES}
    np.testing.assert_array_equal(
        read_both_ways(saved(tmp_path, x, layers)).values, VALUES.round().T
    )


@pytest.mark.parametrize("kind", WITH_GAPS)
def test_a_missing_condition_is_the_shared_start(tmp_path, kind):
    conditions = read_both_ways(saved(tmp_path, condition=WITH_GAPS[kind])).conditions.tolist()
    assert conditions == ["all", "all", *conditions[2:4] * 3]
    assert len(set(conditions)) == 3


def test_a_file_that_anndata_left_on_disk(tmp_path):
    backed = anndata.read_h5ad(saved(tmp_path, sparse.csr_matrix(VALUES)), backed="r")
    np.testing.assert_array_equal(tc.read(backed).values, VALUES.T)
    backed.file.close()
