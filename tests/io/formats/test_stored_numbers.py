"""Numbers that were stored as numbers arrive bit for bit, and never pass through text."""

from types import SimpleNamespace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import tempoclust as tc
from support import saving
from support.saving import GENES, NAMES
from tempoclust.io.text import numbers

SHAPE = (len(GENES), len(NAMES))
EXTREMES = np.resize([-0.0, 5e-324, 0.1 + 0.2, 1e100, 1.234, 2.0**53 + 2], SHAPE)
tables = arrays(float, SHAPE, elements=st.floats(-numbers.LARGEST, numbers.LARGEST))


def frame(values, _=None):
    return pd.DataFrame(values, GENES, NAMES).rename_axis("gene")


def annotated(values, _):
    obs, var = pd.DataFrame(index=NAMES), pd.DataFrame(index=GENES)
    return SimpleNamespace(obs=obs, var=var, X=values.T, layers={})


def r_matrix(values, folder):
    names = [saving.r_object(GENES), saving.r_object(NAMES)]
    matrix = saving.r_object(values.T.ravel().tolist(), dim=list(SHAPE), dimnames=names)
    return saving.r_file(folder / "t.rds", matrix)


def h5ad(values, folder):
    import h5py

    with h5py.File(path := saving.h5ad(folder), "a") as file:
        del file["X"]
        file["X"] = values.T
    return path


def melted(values, _):
    return frame(values).reset_index().melt("gene", var_name="sample")


def report(values, _):
    return melted(values, _).set_axis(["tracking_id", "condition", "raw_frags"], axis=1)


IN_MEMORY = {
    "wide": frame,
    "objects": lambda values, _: frame(values).astype(object),
    "nullable": lambda values, _: frame(values).astype("Float64"),
    "transposed": lambda values, _: frame(values).T,
    "long": melted,
    "anndata": annotated,
}


def assert_arrives(source, values):
    with mock.patch.object(numbers, "_numbers", wraps=numbers._numbers) as parse:
        assert tc.read(source).values.tobytes() == values.tobytes()
    assert not any(isinstance(cell, str) for call in parse.call_args_list for cell in call.args[0])


@pytest.mark.parametrize("form", IN_MEMORY)
@given(values=tables)
@example(values=EXTREMES)
def test_from_memory(form, values):
    assert_arrives(IN_MEMORY[form](values, None), values)


@given(values=tables)
def test_from_a_long_report(values):
    assert_arrives(report(values, None), values + 0.0)  # The mean of -0.0 is 0.0.


@pytest.mark.parametrize("save", [r_matrix, h5ad])
@settings(max_examples=3)
@given(values=tables)
@example(values=EXTREMES)
def test_from_a_file(tmp_path, save, values):
    assert_arrives(save(values, tmp_path), values)


def test_from_a_workbook(tmp_path):
    assert_arrives(saving.workbook(tmp_path), saving.VALUES.astype(float))


def test_text_among_numbers_follows_the_rules_of_a_file():
    mixed = pd.DataFrame([[0.5, "n.d.", "1,234"], [np.inf, 7, None]], ["g", "h"], NAMES[:3])
    np.testing.assert_array_equal(tc.read(mixed).values, [[0.5, np.nan, 1234], [np.nan, 7, np.nan]])
    with pytest.raises(tc.InputError, match=r"'1,5' has a decimal comma, but '0\.5' has"):
        tc.read(mixed.replace("1,234", "1,5"))
    with pytest.raises(tc.InputError, match=r"row 1, column .*'1e\+200' is not a number"):
        tc.read(mixed.replace("n.d.", 1e200))


def test_long_whole_numbers_stay_exact_as_ids():
    table = pd.DataFrame({"gene_id": [2**60 + 1, 2**60 + 2], **dict.fromkeys(NAMES, 0.5)})
    assert tc.read(table).genes.tolist() == [str(2**60 + 1), str(2**60 + 2)]
