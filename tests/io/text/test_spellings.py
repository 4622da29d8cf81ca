from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tempoclust as tc
from tempoclust.io.reader import read_with_notes
from tempoclust.io.tables.grid import first_row, make_grid
from tempoclust.io.text.delimited import split_text
from tempoclust.io.text.encoding import read_text
from tempoclust.notes import sentences
from tempoclust.preprocessing.value_types import detect_kind

HEADER = "gene|0h|1h|2h"
BODY = ["g1|1|2|3", "g2|4|5|7", "g3|9|8|6"]
VALUES = [[1, 2, 3], [4, 5, 7], [9, 8, 6]]


@pytest.mark.parametrize(
    ("lines", "noted"),
    [
        (["Table 1|||", "|||", HEADER, *BODY], "Table 1"),
        (["Exported|2024", "By|me", HEADER, *BODY], "Exported"),
        (["# a|comment|with|tabs", "## more", HEADER, "# here too", *BODY], "here too"),
        (["#gene|0h|1h|2h", *BODY], ""),
        (["sep=\t", HEADER, *BODY], ""),
        (["```", HEADER, *BODY, "```"], "```"),
        ([HEADER, "|TPM|TPM|TPM", *BODY], ""),
        ([HEADER, "|(TPM)||", *BODY], ""),
        (["gene|0|1|2", "|h|h|h", *BODY], ""),
        (["gene|a|b|c", "Time (h)|0|1|2", *BODY], ""),
        (["gene|a|b|c", "hours|0|1|2", *BODY], ""),
        (["hours|0|1|2", *BODY], ""),
        (["|Expression||", HEADER, *BODY], "Expression"),
        ([HEADER, *BODY, "Total|14|15|16", "SD|1|1|1"], "'Total', 'SD'"),
        ([HEADER, *BODY, "|14|15|16"], "'line 5'"),
        ([HEADER, BODY[0], "Mean|1|1|1", *BODY[1:]], "'Mean'"),
        ([HEADER, *BODY, "", "* values are log2 ratios|||"], "values are log2"),
        ([HEADER, BODY[0], HEADER, *BODY[1:]], "not genes"),
        (["|" + line + "||" for line in [HEADER, *BODY]], ""),
        (["0h|1h|2h|", *BODY], ""),
        (["|" + HEADER, *(f"{n + 1}|{row}" for n, row in enumerate(BODY))], "'column 1'"),
        (["0h|1h|Gene ID|2h", "1|2|g1|3", "4|5|g2|7", "9|8|g3|6"], ""),
        (["note|" + HEADER, *(f"note {n}|{row}" for n, row in enumerate(BODY))], "'note'"),
        ([HEADER + "|log2FC|2h_pvalue|1h_sd", *(r + "|1|0.5|2" for r in BODY)], "'log2FC', '2h_p"),
        ([HEADER + "|mean_0h|mean_1h|mean_2h", *(r + "|1|2|3" for r in BODY)], "'mean_0h'"),
        ([HEADER + "|xyz", *(f"{r}|{n + 500}" for n, r in enumerate(BODY))], "'xyz'"),
    ],
)
def test_what_surrounds_the_values_is_left_out_and_noted(write, lines, noted):
    reading = read_with_notes(write("t.tsv", *lines))
    data = reading.data
    assert (data.genes.tolist(), data.values.tolist()) == (["g1", "g2", "g3"], VALUES)
    assert (data.times.tolist(), data.time_unit) == ([0, 1, 2], "h")
    assert noted in " ".join(sentences(reading.notes))


@pytest.mark.parametrize(
    "gene", ["MAX", "sd", "T", "age", "rep", "sec", "tim", "#1", "a b c", " x "]
)
def test_genes_that_look_like_something_else_stay(write, gene):
    for rows in ([f"{gene}|0|1|2", *BODY], [*BODY, f"{gene}|0|1|2"]):
        assert gene in tc.read(write("t.tsv", HEADER, *rows)).genes


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1,5|1.234|1.234,5", [1.5, 1234, 1234.5]),
        ("1.5|1,234|1,234,567", [1.5, 1234, 1234567]),
        ("0,123|1,234|1 000", [0.123, 1.234, 1000]),
        ("1.234|2.345|7.000", [1.234, 2.345, 7]),
        ("1'234.5|−2|+1E-2", [1234.5, -2, 0.01]),
        ("1,5E3|-Inf|3", [1500, np.nan, 3]),
        ("#VALUE!|n.d.|1e999", [np.nan] * 3),
    ],
)
def test_numbers(write, cells, values):
    data = tc.read(write("t.tsv", HEADER, f"g|{cells}", "h|0|0|0"))
    np.testing.assert_array_equal(data.values[0], values)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["g|1,234|2,345|3,456"], "'1,234' could have a decimal mark or a thousands separator"),
        ([f"g{n}|1.234|987|12.000" for n in range(20)], "'1.234' could have"),
        (["g|1,5|2.5|3"], "'1,5' has a decimal comma, but '2.5' has a decimal point"),
        (["g|1.5|1,23,4|3", "h|1|2|3"], "'1,23,4' is not a number"),
        (["g|low|low|low", *BODY], "'low' is not a number"),
        (["g|1|1e200|3"], "'1e200' is not a number that can be used"),
        (["g|1|<0.01|3", "h|1|2|3"], "'<0.01' is not a number"),
    ],
)
def test_ambiguous_numbers_are_refused(write, rows, message):
    with pytest.raises(tc.InputError, match=rf"t.tsv, line 2, column '\dh': {message}"):
        tc.read(write("t.tsv", HEADER, *rows))


def test_counts_with_thousands_commas(write):
    data = tc.read(write("t.tsv", HEADER, *(f"g{n}|1,234|987|12,000" for n in range(20))))
    assert data.values[0].tolist() == [1234, 987, 12000]


@pytest.mark.parametrize(
    ("text", "gene"),
    [
        ('"0h" "1h" "2h"\n"a \\"b\\"" 1 2 3\n', 'a "b"'),
        ('id\t0h\t1h\t2h\n"heat" shock\t1\t2\t3\n', '"heat" shock'),
        ('id,0h,1h,2h\n"two\nlines",1,2,3\n', "two\nlines"),
        ('0h, id, 1h, 2h\n1, "a, b", 2, 3\n', "a, b"),
        ("id,0h,1h,2h\r\r\na;b;c,1,2,3\r\r\n", "a;b;c"),
    ],
)
def test_quotes_and_separators(tmp_path, text, gene):
    (tmp_path / "t").write_bytes(text.encode())
    data = tc.read(tmp_path / "t")
    assert (data.genes.tolist(), data.values.tolist()) == ([gene], [[1, 2, 3]])


def test_an_open_quote_swallows_no_rows(write):
    with pytest.raises(tc.InputError, match="line 2: a quotation mark"):
        tc.read(write("t.tsv", HEADER, '"g|1|2|3', 'h"|1|2|3', *BODY))


def test_code_pages(tmp_path):
    path = tmp_path / "t"
    path.write_bytes("µ ".encode() + "größe\r".encode("cp1252"))
    assert read_text(path) == "µ größe\n"
    path.write_bytes("id,0h,1h,2h\ngröße,1,2,3\n".encode("cp1252"))
    assert "Windows-1252" in sentences(read_with_notes(path).notes)[0]
    path.write_bytes("id,0h,1h,2h\nЦИЖ,1,2,3\n".encode("cp1251"))
    with pytest.raises(tc.InputError, match="code page that cannot be detected"):
        tc.read(path)


def test_short_rows_end_in_gaps_where_gaps_are_empty(write):
    reading = read_with_notes(write("t.tsv", HEADER, "g|1||3", "h|1|2", *BODY))
    np.testing.assert_array_equal(reading.data.values[:2], [[1, np.nan, 3], [1, 2, np.nan]])
    assert "from line 3" in sentences(reading.notes)[0]


@pytest.mark.parametrize("first", ["b0001|0|10|20", "thrL|266|88|30"])
def test_a_row_of_counts_is_not_a_header(write, first):
    with pytest.raises(tc.InputError, match="no time can be read from the column names 'column 2'"):
        tc.read(write("t.tsv", first, *BODY))


def test_repeated_ids_are_named_by_their_values(write):
    rows = ["g|1|2|3", "g|7|8|9", "g#2|0|0|1", "g|3|2|1", "|5|5|6", "h|1|1|2"]
    readings = [tc.read(write("t.tsv", HEADER, *order)) for order in (rows, rows[::-1])]
    first, second = (dict(zip(d.genes, d.values.tolist(), strict=True)) for d in readings)
    assert first == second
    assert (first["g"], first["g#2"], first["(no id)"]) == ([7, 8, 9], [0, 0, 1], [5, 5, 6])
    assert sorted(first) == ["(no id)", "g", "g#2", "g#3", "g#4", "h"]


@settings(max_examples=300)
@given(st.lists(st.text('ab1 ,"#\\\t', max_size=7), max_size=12), st.sampled_from("\t,"))
def test_the_quick_way_through_rows_equals_the_careful_one(lines, separator):
    text = "\n".join(["a,b", "c,1", *(f"{line},2" for line in lines)]).replace(",", separator)

    def outcome(quick):
        rows = split_text(text, "t", separator)
        rows.block = rows.block if quick else lambda _: None
        with (
            mock.patch("tempoclust.io.tables.grid._HEAD_ROWS", 2),
            mock.patch("tempoclust.io.text.delimited._BLOCK", 5),
        ):
            try:
                grid = make_grid(rows, first_row)
            except tc.InputError as error:
                return str(error)
        return grid.cells.tolist(), grid.lines, grid.notes

    assert outcome(quick=True) == outcome(quick=False)


def test_the_smallest_number_has_a_kind(write):
    data = tc.read(write("t.tsv", HEADER, "g|1e-320|1.5|2", *BODY))
    assert detect_kind(data.values)[0] == "log"
