import csv
import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tempoclust as tc
from tempoclust.io import writers
from tempoclust.io.writers import replacing, write_table
from tempoclust.results.files import read_any_table, read_table

texts = st.text("=+-@' \t\n\",;a1", min_size=1, max_size=6)


@settings(max_examples=150)
@given(st.lists(texts, min_size=2, max_size=5), st.sampled_from([("t.tsv", "\t"), ("t.csv", ",")]))
def test_no_text_is_a_formula_and_all_comes_back(tmp_path, cells, file):
    heading, *cells = cells
    path = tmp_path / file[0]
    write_table(pd.DataFrame({heading: cells, "-x": -1.5}).astype({heading: "category"}), path)
    with path.open(newline="") as opened:
        for cell in (cell for row in csv.reader(opened, delimiter=file[1]) for cell in row):
            assert not cell.strip().startswith(tuple("=+-@")) or re.fullmatch(r"[-+][\d.]+", cell)
    again = read_table(path, numbers=["-x"])
    assert again.to_dict("list") == {heading: cells, "-x": [-1.5] * len(cells)}


def test_unknown_columns_come_back_as_numbers_or_text(tmp_path):
    table = pd.DataFrame(
        {"gene": ["007", "1e5"], "note": ["NA", ""], "-x": ["=A1", "2"], "value": [1.5, None]}
    )
    write_table(table, tmp_path / "t.tsv")
    pd.testing.assert_frame_equal(read_any_table(tmp_path / "t.tsv"), table)


def test_a_line_end_in_a_cell_starts_no_row(tmp_path):
    write_table(pd.DataFrame({"gene": ["a\r=1+1"], "n": [1]}), tmp_path / "t.tsv")
    assert read_table(tmp_path / "t.tsv")["gene"].tolist() == ["a\n=1+1"]


def test_a_guarded_table_is_an_input_again(tmp_path):
    genes, names = ["=A1", "@x", "'+1", "'y"], ["-1h", "0h", "1h"]
    write_table(pd.DataFrame({"gene": genes, **dict.fromkeys(names, -2.5)}), tmp_path / "t.tsv")
    assert "\n'=A1\t-2.5" in (tmp_path / "t.tsv").read_text()
    data = tc.read(tmp_path / "t.tsv")
    assert (data.genes.tolist(), data.samples.tolist()) == (genes, names)


def test_a_file_is_written_whole_or_not_at_all(tmp_path):
    def write_half():
        with replacing(tmp_path / "t") as scratch:
            scratch.write_text("half")
            raise OSError(28, "No space left on device")

    (tmp_path / "t").write_text("old")
    with pytest.raises(OSError, match=f"No space left on device: '{tmp_path / 't'}'"):
        write_half()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"t": "old"}


@pytest.mark.parametrize("digits", [None, 4])
def test_a_table_is_written_as_pandas_writes_it(tmp_path, digits):
    table = pd.DataFrame(
        {
            "number": [1 / 3, float("nan"), 1e-7, -2e21, 5.0],
            "count": pd.Series([1, None, 3, 4, 5], dtype="Int64"),
            "text": ["a\tb", None, 'say "x"', "é\n", ""],
            "mixed": [1.25, "x", None, True, 7],
            "flag": [True, False, True, True, False],
        }
    )
    write_table(table, tmp_path / "a.tsv", digits)
    expected = table.to_csv(sep="\t", index=False, float_format=digits and f"%.{digits}g")
    assert (tmp_path / "a.tsv").read_text() == expected


@given(
    st.lists(
        st.tuples(st.text('a%s,\t"\n ', max_size=3), st.floats(), st.floats(0, 9)), max_size=7
    ),
    st.sampled_from([["text"], ["any"], ["text", "any", "100%"]]),
    st.sampled_from(["t.tsv", "t.csv"]),
)
def test_any_table_is_written_as_pandas_writes_it(tmp_path, monkeypatch, rows, columns, name):
    monkeypatch.setattr(writers, "ROWS_AT_ONCE", 3)
    table = pd.DataFrame(rows, columns=["text", "any", "100%"])[columns]
    write_table(table, tmp_path / name, 5)
    expected = table.to_csv(sep=writers.separator_of(name), index=False, float_format="%.5g")
    assert (tmp_path / name).read_text() == expected
