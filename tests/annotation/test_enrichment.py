import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy.stats import false_discovery_control, fisher_exact

from support.courses import seeds
from tempoclust import InputError, TimeCourse
from tempoclust.annotation.enrichment import enrich
from tempoclust.annotation.files.annotations import read_annotations
from tempoclust.annotation.files.ontology import read_ontology
from tempoclust.annotation.genesets import GeneSets
from tempoclust.annotation.sources import Sources
from tempoclust.evaluate.timing import mean_expression

OBO = """format-version: 1.2

[Term]
id: GO:1
name: root
namespace: biological_process

[Term]
id: GO:2
name: whole
is_a: GO:1 ! root

[Term]
id: GO:3
name: part
alt_id: GO:30
relationship: part_of GO:2 ! whole

[Term]
id: GO:4
name: regulator
relationship: regulates GO:2

[Term]
id: GO:5
is_obsolete: true
replaced_by: GO:30

[Term]
id: GO:6
is_obsolete: true
consider: GO:1

[Typedef]
id: part_of
"""


def random_sets(rng, n_genes, n_terms):
    shares = rng.uniform(0.02, 0.5, n_terms)
    return GeneSets(
        {
            f"g{n}": {f"t{t}" for t in np.flatnonzero(rng.random(n_terms) < shares)}
            for n in range(n_genes)
        }
    )


@settings(max_examples=15)
@given(seeds)
@pytest.mark.parametrize("annotated_only", [True, False])
def test_p_values_are_fishers(annotated_only, seed):
    rng = np.random.default_rng(seed)
    sets = random_sets(rng, 30, 6)
    clusters = {f"g{n}": int(rng.integers(2)) for n in range(5, 40)}
    measured = [f"g{n}" for n in range(2, 40)]
    found = enrich(clusters, measured, sets, annotated_only)
    background = {gene for gene in measured if sets.terms_of.get(gene) or not annotated_only}
    for row in found.table.itertuples():
        inside = {gene for gene in background if clusters.get(gene) == row.cluster}
        having = {gene for gene in background if row.term in sets.terms_of.get(gene, ())}
        counts = [
            [len(inside & having), len(inside - having)],
            [len(having - inside), len(background - inside - having)],
        ]
        assert row.p_value == pytest.approx(fisher_exact(counts, alternative="greater").pvalue)
        assert row.bonferroni == pytest.approx(min(1, row.p_value * found.record["n_terms"]))
    for _, own in found.table.groupby("cluster"):
        family = np.pad(own["p_value"], (0, found.record["n_terms"] - len(own)), constant_values=1)
        np.testing.assert_allclose(own["fdr"], false_discovery_control(family)[: len(own)])


def test_random_clusters_are_enriched_no_more_often_than_stated():
    rng = np.random.default_rng(0)
    sets = random_sets(rng, 3000, 60)
    draws = (dict(zip(sets.terms_of, rng.integers(20, size=3000), strict=True)) for _ in range(15))
    least = np.vstack(
        [
            enrich(one, sets.terms_of, sets).table.groupby("cluster")[["bonferroni", "fdr"]].min()
            for one in draws
        ]
    )
    assert 0 < (least <= 0.05).mean(axis=0).max() <= 0.05


def test_near_copies_of_a_term_are_not_among_the_top():
    ranges = {"a": range(20), "copy": range(19), "part": range(9), "other": range(25, 40)}
    sets = GeneSets(
        {f"g{n}": {"any", *(t for t, own in ranges.items() if n in own)} for n in range(400)}
    )
    table = enrich({f"g{n}": 1 for n in range(40)}, sets.terms_of, sets).table.set_index("term")
    assert table["top"].dropna().to_dict() == {"a": 1, "other": 2}
    assert table.loc["part", "genes"].split() == [f"g{n}" for n in range(9)]


def test_ids_that_do_not_match_are_shown_from_both_sides():
    found = enrich({"Abc1": 1}, ["Abc1", "Xyz2"], GeneSets({"ENSG01": {"t"}, "ENSG02": {"t"}}))
    assert found.table.empty
    assert "Only 0 of 2 gene ids" in found.record["warning"]
    assert "like 'Abc1', 'Xyz2', and theirs like 'ENSG02'" in found.record["warning"]
    assert GeneSets({"ENSG01": set()}).find("ENSG01.12") == "ENSG01"


def test_a_gaf_with_its_ontology(tmp_path):
    rows = [
        ("F1", "one", "", "GO:30", "IDA", "old|both"),
        ("F2", "two", "NOT|enables", "GO:2", "IDA", "both|one"),
        ("F2", "two", "", "GO:4", "IEA", "both|one"),
        ("F3", "three", "", "GO:1", "ND", ""),
        *(("F4", "four", "", term, "IDA", "") for term in ("GO:5", "GO:6", "GO:9")),
    ]
    lines = [
        "\t".join(["DB", *row[:4], "ref", row[4], "", "P", "", row[5], *"xxxx"]) for row in rows
    ]
    (tmp_path / "a.gaf.gz").write_bytes(
        gzip.compress("\n".join(["!gaf-version: 2.2", *lines]).encode())
    )
    (tmp_path / "go.obo").write_text(OBO)
    sets = read_annotations(tmp_path / "a.gaf.gz").propagated(read_ontology(tmp_path / "go.obo"))
    assert [sets.find(name) for name in ("F1", "one", "old", "both")] == ["F1", "F1", "F1", None]
    lineage = {"GO:1", "GO:2", "GO:3"}
    assert sets.terms(["one", "two", "three", "four"]) == [
        lineage,
        {"GO:4"},
        set(),
        lineage | {"GO:9"},
    ]
    assert len(sets.notes) == 4


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("sets.gmt", ["GO:1|first|a|b", "GO:2|http://x|a"]),
        ("sets.txt", ["GO:1|first|a|b", "GO:2|na|a"]),
        ("pairs.tsv", ["gene|term", "a|GO:1", "a|GO:2", "b|GO:1"]),
        ("pairs.tsv", ["GO:1|a", "GO:2|a", "GO:1|b"]),
        ("pairs.tsv", ["a|GO:1, GO:2", "b|GO:1", "c|"]),
        ("pairs.csv", ['"a","GO:1;GO:2"', "b,GO:1"]),
        ("pairs.csv", ["gene;term", "a;GO:1, GO:2", "b;GO:1"]),
        ("pairs.csv", ["a;GO:1, GO:2", ";", "b;GO:1"]),
        ("pairs.csv", ["a,GO:1;GO:2", "b,GO:1"]),
        ("pairs.csv", ['a,GO:1,"two', 'lines"', "a,GO:2,x", "b,GO:1,y"]),
        ("pairs.tsv", ['a|GO:1|"a|tab"', "a|GO:2|x", "b|GO:1|y"]),
        ("pairs.tsv", ["a|GO:1|page\fbreak", "a|GO:2|x", "b|GO:1|y"]),
        ("pairs.txt", ["a GO:1, GO:2", "b GO:1"]),
        ("pairs.txt", ["# made by me", "a GO:1", "a  GO:2", "b GO:1"]),
        ("wide.tab", ["a|A1|P|x|GO:1", "a|A1|P|y|GO:2", "b|B1|P|x|GO:1"]),
    ],
)
def test_each_layout_gives_the_same_sets(write, name, lines):
    sets = read_annotations(write(name, *lines), ["a", "b"])
    assert sets.terms(["a", "b"]) == [{"GO:1", "GO:2"}, {"GO:1"}]


def test_ids_may_look_like_terms(write):
    sets = read_annotations(write("t.csv", "HGNC:5,GO:1", "HGNC:7,GO:2"), ["HGNC:5"])
    assert sets.terms(["HGNC:5"]) == [{"GO:1"}]


def test_a_guessed_encoding_is_noted(tmp_path):
    (tmp_path / "t.csv").write_bytes("a,réplication\n".encode("cp1252"))
    sets = read_annotations(tmp_path / "t.csv", "a")
    assert sets.terms("a") == [{"réplication"}]
    assert "Windows-1252" in sets.notes[0]


def test_plain_terms_may_come_first(write):
    assert read_annotations(write("t.tsv", "heat shock|a", "ribosome|b"), "ab").terms("a") == [
        {"heat shock"}
    ]


@pytest.mark.parametrize(
    ("read", "lines", "message"),
    [
        (read_annotations, ["! nothing"], "no annotations"),
        (read_annotations, [",", '"",""'], "no annotations"),
        (read_annotations, ["a|GO:1", "b"], "line 2: there is only 1 cell"),
        (read_annotations, ["!gaf-version: 2.2", "DB|F1|one"], "line 2: .* A GAF line"),
        (read_annotations, [OBO], "this is an ontology"),
        (read_ontology, ["a|GO:1"], r"no \[Term\]"),
        (read_ontology, [OBO, "[Term]", "name: no id"], "cannot be read"),
    ],
)
def test_bad_files_are_refused(write, read, lines, message):
    with pytest.raises(InputError, match=message):
        read(write("file", *lines))


def test_a_broad_term_of_an_ontology_ranks_after_a_specific_one():
    genes = [f"g{number}" for number in range(3000)]
    terms_of = {gene: {"broad"} if n < 600 else {"rest"} for n, gene in enumerate(genes)}
    for gene in genes[:20]:
        terms_of[gene].add("specific")
    clusters = dict.fromkeys(genes[:300], 1)
    for namespaces, first in (({}, "broad"), ({"broad": "a", "specific": "a"}, "specific")):
        table = enrich(clusters, genes, GeneSets(terms_of, namespaces=namespaces)).table
        assert table.query("top == 1")["term"].tolist() == [first]


def enriched_by_background(seed):
    rng, genes = np.random.default_rng(seed), [f"g{row}" for row in range(4000)]
    brightness = np.linspace(0, 1, len(genes))
    chosen = rng.random(len(genes)) < 0.4 * brightness**2
    terms = {
        "bright": rng.random(len(genes)) < 0.3 * brightness**3,
        "real": rng.random(len(genes)) < np.where(chosen, 0.15, 0.02),
    }
    sets = GeneSets({g: {t for t in terms if terms[t][row]} for row, g in enumerate(genes)})
    levels = dict(zip(genes, 10 * brightness, strict=True))
    cluster = dict.fromkeys(np.array(genes)[chosen].tolist(), 1)
    return {
        (choice, row.term): row.p_value <= 0.05
        for choice in ("expressed", "measured")
        for row in Sources({"": sets}, choice, genes, levels, ()).test(cluster).itertuples()
    }


def test_a_term_of_bright_genes_is_not_enriched_in_a_cluster_of_bright_genes():
    shares = pd.DataFrame(map(enriched_by_background, range(60))).mean().to_dict()
    assert shares.pop(("expressed", "bright")) <= 0.1
    assert list(shares.values()) == [1, 1, 1]


def test_ratios_to_the_first_time_have_no_level_to_allow_for():
    values = np.random.default_rng(0).normal(size=(50, 4))
    assert np.isnan(mean_expression(TimeCourse(values - values[:, :1], range(4)))).all()
    expected = np.log2(np.mean(2**values, axis=1))
    assert mean_expression(TimeCourse(values, range(4))) == pytest.approx(expected)
