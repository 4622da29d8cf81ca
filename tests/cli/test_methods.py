"""The papers' methods, as a user runs them."""

import pandas as pd

from support.running import table, tempoclust


def test_caged_gets_unstandardised_values(mirror, tmp_path):
    iyer = pd.read_csv(mirror / "iyer1999_expression.txt", sep="\t", index_col="CloneID")
    iyer.loc[:, "E0HR":"E24HR"].to_csv(tmp_path / "iyer.csv")
    tempoclust("run", "iyer.csv", "-o", "out", "--methods", "caged", cwd=tmp_path)
    genes, tree = table(tmp_path / "out/genes.tsv"), table(tmp_path / "out/methods/caged/tree.tsv")
    assert genes["cluster"].nunique() > 1
    assert tree["cluster"][:517].tolist() == genes["cluster"].tolist()
    assert "CAGED in detail" in (tmp_path / "out/report.html").read_text()
