import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tempoclust as tc
from support.courses import awkward, seeds
from tempoclust.io.reader import read_with_notes
from tempoclust.io.writers import write_table
from tempoclust.notes import sentences
from tempoclust.results.files import read_prepared, values_table
from tempoclust.settings import Settings

TABLE = ["gene|a|b|c|d", "g1|1|2|3|4", "g2|5||NA|8"]
ids = st.text(st.characters(exclude_categories=["Cs", "Cc"]), min_size=1).filter(str.strip)


@given(st.lists(ids, min_size=1, max_size=5, unique=True), st.sampled_from(",\t"), seeds)
def test_what_was_saved_is_read(tmp_path, genes, separator, seed):
    values = np.random.default_rng(seed).normal(size=(len(genes), 3))
    with (tmp_path / "table").open("w", encoding="utf-8", newline="") as file:
        rows = [[gene, *row] for gene, row in zip(genes, values.tolist(), strict=True)]
        csv.writer(file, delimiter=separator).writerows([["id", "2h", "0h", "1h"], *rows])
    data = tc.read(tmp_path / "table")
    assert (data.genes.tolist(), data.times.tolist(), data.time_unit) == (genes, [2, 0, 1], "h")
    np.testing.assert_array_equal(data.values, values)


@given(seeds)
def test_our_own_tables_are_read_back_to_the_bit(tmp_path, seed):
    base = awkward(seed)
    genes = ["NA", "007", "1e5", 'a"b', " x", *map(str, range(20))][: base.n_genes]
    data = tc.TimeCourse(base.values, base.times, genes, conditions=base.conditions, time_unit="d")
    files = tmp_path / "values.tsv", tmp_path / "samples.tsv"
    write_table(values_table(data), files[0], digits=None)
    write_table(data.design(), files[1], digits=None)
    for again in (read_prepared(*files), tc.read(*files)):
        for name in ("values", "times", "genes", "conditions", "replicates", "time_unit"):
            np.testing.assert_array_equal(getattr(again, name), getattr(data, name))


def test_a_sheet_is_matched_by_name_and_the_rest_is_noted(write):
    sheet = ["Strain|Sample ID|minute|RIN", "wt|d|30|9", "ko|a|0|8", "wt|b|1 h|9"]
    reading = read_with_notes(write("t.tsv", *TABLE), write("s.tsv", *sheet))
    data = reading.data
    assert (data.samples.tolist(), data.conditions.tolist()) == (
        ["a", "b", "d"],
        ["ko", "wt", "wt"],
    )
    assert (data.times.tolist(), data.time_unit) == ([0, 60, 30], "min")
    np.testing.assert_array_equal(data.values, [[1, 2, 4], [5, np.nan, 8]])
    assert "does not list were left out: 'c'" in sentences(reading.notes)[0]
    assert "not used: 'RIN'" in sentences(reading.notes)[1]


def test_all_factors_that_vary_make_the_condition(write):
    sheet = [
        "sample|time|genotype|treatment|tissue",
        "a|0|wt|x|leaf",
        "b|1|wt|y|leaf",
        "c|2|ko|y|leaf",
    ]
    data = tc.read(write("t.tsv", *TABLE), write("s.tsv", *sheet))
    assert data.conditions.tolist() == ["wt_x", "wt_y", "ko_y"]


def test_text_and_empty_columns_are_no_samples(write):
    reading = read_with_notes(write("t.tsv", "id|name|0h|gap|1h|2h", "g|Abc1|1||2|3"))
    assert reading.data.samples.tolist() == ["0h", "1h", "2h"]
    assert sentences(reading.notes) == [
        "Columns of text are carried along to genes.tsv: 'name'.",
        "Empty columns were left out: 'gap'.",
    ]
    assert reading.annotations == {"name": ["Abc1"]}


def test_a_header_that_is_one_short_is_rs(write):
    data = tc.read(write("t.tsv", "0h|1h|2h", "g1|1|2|", "g2|4|5|6"))
    np.testing.assert_array_equal(data.values, [[1, 2, np.nan], [4, 5, 6]])


def test_files_are_joined_by_id(write):
    files = [
        write("1.tsv", "id|0h|1h", "g1|1|2", "g2|3|4"),
        write("2.tsv", "id|2h", "g3|6", "g1|5"),
    ]
    reading = read_with_notes(files)
    np.testing.assert_array_equal(
        reading.data.values, [[1, 2, 5], [3, 4, np.nan], [np.nan, np.nan, 6]]
    )
    assert sentences(reading.notes) == ["Genes that only other files have (1) get missing values."]


def test_samples_are_picked_before_their_names_are_read(write):
    path = write("t.tsv", "id|score|a_0|a_5|a_9|b_0", "g|1|2|3|4|5")
    assert read_with_notes(path, options=Settings(keep_samples=["a_*"])).data.values.tolist() == [
        [2, 3, 4]
    ]
    with pytest.raises(tc.InputError, match=r"no column matches 'a_55'.*Did you mean 'a_5'"):
        read_with_notes(path, options=Settings(keep_samples=["a_55"]))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([""], "the file is empty"),
        (["id|0h|1h|2h"], "no row of data"),
        (["id:0h:1h:2h", "g:1:2:3"], "no tabs, commas, semicolons or spaces"),
        (
            ["id|0h|1h|2h", "g|1|2|3", "", "h|1|6.8QQ|3"],
            "line 4, column '1h': '6.8QQ' is not a number",
        ),
        (["id|0h|1h|2h", "g|1|2|3", "h|1|1_0|3"], "'1_0' is not a number"),
        (["id|0h|1h|2h", "g|1|x|3"], "line 2, column '1h': 'x' is not a number"),
        (["id|0h|1h|2h", "g|1|2|3", "h|1|2|3|4", "i|1|2|3"], "line 3: the row has 5 cells"),
        (["id|0h|1h|2h", "g|1|2|3", "h|1|2"], "line 3: the row has 3 cells but the header has 4"),
        (["0h|1h|2h|3h", "0.1|1|2|3"], "no column holds ids"),
        (["id|0h|1h||2h", "g|1|2|3|4"], "column 4 has no heading"),
        (["id|0h|1h", "g|1|2"], "2 time points"),
        (["id|name", "g|x"], "no column holds numbers"),
        (["id|0h|1h|2h", '"g|1|2|3', "h|1|2|3"], "line 2: a quotation mark"),
        (["id|0h|1h|2h", "g|1|2|\0"], "not a text file"),
    ],
)
def test_a_bad_table_is_refused(write, lines, message):
    path = write("t.tsv", *lines)
    with pytest.raises(tc.InputError, match=message) as error:
        tc.read(path)
    assert str(error.value).startswith(str(path))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["sample|when", "a|0"], "no column 'time', only 'sample', 'when'"),
        (
            ["sample|time", "a|0", "bb|1"],
            "line 3, column 'sample': 'bb' is not a .* Did you mean 'b'",
        ),
        (["sample|time", "a|0", "a|1"], "line 3, column 'sample': 'a' is also on line 2"),
        (["sample|time", "a|0", "b|late"], "line 3, column 'time': 'late' is not a time"),
        (["sample|time", "a|1h", "b|5min", "c|7"], "line 4, column 'time': '7' has no unit"),
        (["sample|time|time unit", "a|1|hous"], "'hous' is not a unit of time"),
        (
            ["sample|time|condition", "a|0|x", "b|1|", "c|2|x"],
            "line 3, column 'condition': the cell is empty",
        ),
    ],
)
def test_a_bad_sheet_is_refused(write, lines, message):
    sheet = write("s.tsv", *lines)
    with pytest.raises(tc.InputError, match=message) as error:
        tc.read(write("t.tsv", *TABLE), sheet)
    assert str(error.value).startswith(str(sheet))


def test_a_missing_file_gets_its_nearest_neighbour(write):
    with pytest.raises(tc.InputError, match=r"no such file. Did you mean 'counts.tsv'"):
        tc.read(write("counts.tsv", *TABLE).with_name("count.tsv"))


def test_leong_reads_the_same_with_and_without_its_sheet(mirror):
    path = mirror / "leong2014_expression.csv"
    named, listed = tc.read(path), tc.read(path, mirror / "leong2014_samples.csv")
    assert listed.values.shape == (6011, 36)
    assert (listed.time_unit, sorted(set(listed.times))) == ("min", [0, 15, 30, 60, 120, 180])
    for name in ("times", "conditions", "replicates"):
        np.testing.assert_array_equal(getattr(named, name), getattr(listed, name))


def test_spellmans_table_is_never_one_series(mirror):
    with pytest.raises(tc.InputError, match="'cln3-1', 'cln3-2', 'clb2-2', 'clb2-1'"):
        tc.read(mirror / "spellman1998_expression.txt")
