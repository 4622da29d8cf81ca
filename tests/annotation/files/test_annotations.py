import pytest

from tempoclust import InputError
from tempoclust.annotation.files.annotations import read_annotations


def gaf(gene, symbol, term, qualifier="enables", synonyms=""):
    cells = ["DB", gene, symbol, qualifier, term, "PMID:1", "IDA", "", "F", "", synonyms]
    return [*cells, "protein", "taxon:1", "20200101", "DB", "", ""]


def read(tmp_path, rows, measured=(), separator="\t", name="annotations.txt"):
    (tmp_path / name).write_text("".join(separator.join(row) + "\n" for row in rows))
    return read_annotations(tmp_path / name, measured)


@pytest.mark.parametrize("separator", ["\t", ",", ";"])
def test_a_symbol_has_the_terms_of_all_its_ids(tmp_path, separator):
    rows = [
        gaf("P1", "ink", "GO:1", synonyms="mts|shared"),
        gaf("P2", "ink", "GO:2", synonyms="mts|arf"),
        gaf("P2", "ink", "GO:4", "NOT|enables"),
        gaf("P3", "other", "GO:3", synonyms="shared|ink|NOT"),
    ]
    sets = read(tmp_path, rows, separator=separator)
    both = {"GO:1", "GO:2"}
    assert sets.terms(["ink", "mts", "P1", "arf"]) == [both, both, {"GO:1"}, {"GO:2"}]
    assert sets.terms(["shared", "NOT"]) == [set(), {"GO:3"}]


LAYOUTS = {
    "GPAD 1": lambda gene, term, negated: [
        *("DB", gene, "NOT|" * negated + "part_of", term, "PMID:1", "ECO:0000314"),
        *("", "", "20200101", "DB", "", ""),
    ],
    "GPAD 2": lambda gene, term, negated: [
        *(f"DB:{gene}", "NOT" * negated, "RO:0002331", term, "PMID:1", "ECO:0000314"),
        *("", "", "2020-01-01", "DB", "", ""),
    ],
    "gene2go": lambda gene, term, negated: [
        *("7", gene, term, "IDA", "NOT " * negated + "involved_in", "a name", "8", "Process")
    ],
    "old gene2go": lambda gene, term, negated: [
        *("7", gene, term, "IDA", "NOT" if negated else "-", "a name", "8", "Process")
    ],
    "an export": lambda gene, term, negated: [
        *("ECO:0000314", gene, "NOT|" * negated + "enables", term)
    ],
    "three columns": lambda gene, term, negated: [gene, term, "NOT" * negated],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_not_is_honoured(tmp_path, layout):
    lines = [("7", "GO:1", False), ("8", "GO:1", True), ("8", "GO:2", False)]
    sets = read(tmp_path, [LAYOUTS[layout](*line) for line in lines], ["7", "8"])
    assert sets.terms(["7", "8"]) == [{"GO:1"}, {"GO:2"}]
    assert sets.notes == ["Annotations marked NOT, or ND for no data, were left out: 1."]


def test_gene2go_gives_names_and_leaves_out_no_data(tmp_path):
    rows = [
        ["tax_id", "GeneID", "GO_ID", "Evidence", "Qualifier", "GO_term", "PubMed", "Category"],
        ["9", "1", "GO:5", "IEA", "located_in", "nucleus", "-", "Component"],
        ["9", "2", "GO:6", "ND", "involved_in", "biological_process", "-", "Process"],
    ]
    sets = read(tmp_path, rows)
    assert sets.terms(["1", "2"]) == [{"GO:5"}, set()]
    assert (sets.names, sets.namespaces) == ({"GO:5": "nucleus"}, {"GO:5": "cellular_component"})


def test_a_gene_may_be_called_not(tmp_path):
    rows = [[f"F{n}", "GO:1", symbol, "x"] for n, symbol in enumerate(["not", "hb", "eve", "ftz"])]
    assert read(tmp_path, rows, ["F0"]).terms(["F0"]) == [{"GO:1"}]


def test_a_line_without_a_term_is_named(tmp_path):
    with pytest.raises(InputError, match="line 2: the gene or its GO id"):
        read(tmp_path, [gaf("P1", "a", "GO:1"), gaf("P2", "b", "")])


@pytest.mark.parametrize(
    ("descriptions", "named"),
    [
        (["heat", "cold", "salt"], True),
        (["KEGG", "KEGG", "KEGG"], False),
        (["KEGG", "KEGG", "mine"], False),
        (["R-HSA-1", "R-HSA-2", "R-HSA-3"], False),
        (["12", "40", "7"], False),
        (["https://a/1", "https://a/2", "na"], False),
        (["curated", "", "NA"], False),
    ],
)
def test_a_description_names_a_set_only_if_it_tells_the_sets_apart(tmp_path, descriptions, named):
    rows = [[f"set {n}", text, "a", "b"] for n, text in enumerate(descriptions)]
    names = read(tmp_path, rows, name="sets.gmt").names
    assert list(names.values()) == (descriptions if named else [])


@pytest.mark.parametrize(
    "lines",
    [
        [",term,gene", "1,x,a", "2,x,b", "3,y,b"],
        [",gene,what", "1,a,x", "2,b,x", "3,b,y"],
        ["gs_cat,gs_subcat,gs_name,gene_symbol", "H,,x,a", "H,,x,b", "H,,y,b"],
        ["gene,symbol,kind", "a,Abc,x", "b,Bcd,x", "b,Bcd,y"],
        ["x\t\ta,1.0\tb,0.5", "y\t\tb,1.0"],
    ],
)
def test_row_numbers_symbols_and_weights_are_no_terms(tmp_path, lines):
    (path := tmp_path / "sets.txt").write_text("\n".join(lines))
    assert read_annotations(path, ["a", "b"]).terms(["a", "b"]) == [{"x"}, {"x", "y"}]


def test_a_wide_table_names_its_terms(tmp_path):
    rows = [
        "a\tR-HSA-1\thttps://x.org/1\tHemostasis\tTAS",
        "b\tR-HSA-2\thttps://x.org/2\tDeath\tTAS",
    ]
    (path := tmp_path / "sets.txt").write_text("\n".join(rows))
    assert read_annotations(path, ["a"]).names == {"R-HSA-1": "Hemostasis", "R-HSA-2": "Death"}
