"""The papers' methods, as a user runs them."""

import pandas as pd

from support.running import TOY, table, tempoclust


def test_caged_gets_unstandardised_values(mirror, tmp_path):
    iyer = pd.read_csv(mirror / "iyer1999_expression.txt", sep="\t", index_col="CloneID")
    iyer.loc[:, "E0HR":"E24HR"].to_csv(tmp_path / "iyer.csv")
    tempoclust("run", "iyer.csv", "-o", "out", "--methods", "caged", cwd=tmp_path)
    genes, tree = table(tmp_path / "out/genes.tsv"), table(tmp_path / "out/methods/caged/tree.tsv")
    assert genes["cluster"].nunique() > 1
    assert tree["cluster"][:517].tolist() == genes["cluster"].tolist()
    assert "CAGED in detail" in (tmp_path / "out/report.html").read_text()


def test_enrichment_is_reported_and_new_annotations_rerun_no_fit(tmp_path):
    truth = table(TOY / "truth.tsv").dropna()
    sets = truth.assign(pattern=truth["pattern"].map("pattern {:.0f}".format))
    sets.to_csv(tmp_path / "sets.tsv", sep="\t", index=False)
    arguments = [
        "run",
        TOY / "expression.tsv",
        "-o",
        "out",
        "--methods",
        "ssc",
        "--annotations",
        "sets.tsv",
    ]
    tempoclust(*arguments, cwd=tmp_path)
    top = table(tmp_path / "out/enrichment.tsv").query("top == 1")
    assert (sorted(top["cluster"]), sorted(top["term"])) == (
        [1, 2, 3, 4, 5],
        sorted(set(sets["pattern"])),
    )
    assert "150 of 150 gene ids matched" in (tmp_path / "out/report.html").read_text()

    sets.assign(gene="other" + sets["gene"]).to_csv(tmp_path / "sets.tsv", sep="\t", index=False)
    done = tempoclust(*arguments, cwd=tmp_path)
    assert "Clustering" not in done.stderr
    for text in (done.stderr, (tmp_path / "out/report.html").read_text()):
        assert "Only 0 of 150 gene ids" in text


def test_timing_and_variance_reach_the_user(tmp_path):
    tempoclust(
        "run",
        TOY / "expression.tsv",
        "-o",
        tmp_path,
        "--methods",
        "timesync,hgp,splines",
        "--k",
        "5",
    )
    timing, warps = (
        table(tmp_path / f"methods/timesync/{name}.tsv") for name in ("timing", "warps")
    )
    assert timing["cluster"].tolist() == table(tmp_path / "genes.tsv")["cluster"][:150].tolist()
    assert (warps["120"] == 120).all()
    shares = table(tmp_path / "methods/hgp/variance.tsv")
    assert shares["gene_share"].median() > 0.7 > 0.1 > shares["replicate_share"].median()
    page = (tmp_path / "report.html").read_text()
    assert page.count("in detail</h3>") == 3
    assert "lies between replicates" in page
