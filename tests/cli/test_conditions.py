"""Two conditions with gene sets, an organism and marks, from the command to the browser."""

import json
import os

import numpy as np
import pytest

import tempoclust as tc
from support.browser import CHROMIUM, chromium, opened
from support.organisms import FLY, OBO, gaf, gene_info, packed
from support.running import contents, table, tempoclust
from support.server import serving
from tempoclust.simulate.conditions import two_conditions

N_GENES, LEVEL = 600, "mean_expression"
RUN = [
    *(
        "run",
        "counts.csv",
        "--samples",
        "sheet.csv",
        "--methods",
        "consensus",
        "--filter",
        "changing",
    ),
    *(
        "--organism",
        "fruit fly",
        "--annotations",
        "a.gmt",
        "--annotations",
        "b.gmt",
        "--mark",
        "Sym3",
    ),
]


@pytest.fixture(scope="module")
def planted():
    data, patterns = two_conditions(
        0, N_GENES, counts=True, batches=True, differing=0.3, response=3
    )
    ids = [f"FBgn{number:07}" for number in range(N_GENES)]
    order = np.argsort(data.conditions, kind="stable")  # The mutant's samples come first.
    data = data.take(samples=order)
    design = (data.replicates, data.conditions, None, data.samples, "min", "counts", data.batches)
    return tc.TimeCourse(data.values, data.times, ids, *design), patterns


@pytest.fixture(scope="module")
def folder(planted, tmp_path_factory):
    (data, patterns), folder = planted, tmp_path_factory.mktemp("conditions")
    data.to_frame().astype(int).to_csv(folder / "counts.csv")
    data.design().to_csv(folder / "sheet.csv", index=False)
    symbols = np.array([f"Sym{number}" for number in range(N_GENES)])
    for name, ids in {"a": data.genes, "b": symbols}.items():
        sets = {f"{name} up": ids[patterns == "higher"], f"{name} rest": ids[patterns != "higher"]}
        lines = ["\t".join([term, "", *genes]) + "\n" for term, genes in sets.items()]
        (folder / f"{name}.gmt").write_text("".join(lines))
    terms = np.where(patterns == "lower", "GO:2", "GO:3")
    rows = zip(["FB"] * N_GENES, data.genes, symbols, terms, [""] * N_GENES, strict=True)
    genes = gene_info((1, "Sym0", "-", "-", "FLYBASE:FBgn0000000"))
    files = {
        "go-basic.obo": OBO.encode(),
        "DROME-mod.gaf.gz": packed(gaf(*rows)),
        "Drosophila_melanogaster.gene_info.gz": packed(genes),
        "uniprot_7227.tsv.gz": FLY["uniprot_7227.tsv.gz"],
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "TEMPOCLUST_CACHE", str(folder / "cache"))
        with serving(files) as (address, _):
            patch.setitem(os.environ, "TEMPOCLUST_DATA_URL", f"{address}/good")
            done = tempoclust(*RUN, "-o", "out", "--cores", "2", cwd=folder)
        (folder / "said.txt").write_text(done.stdout + done.stderr)
        # The server is gone. Any argument for Snakemake makes each job a process of its own.
        tempoclust(*RUN, "-o", "cold", "--cores", "1", "--", "--retries", "0", cwd=folder)
    return folder


def test_neither_cores_nor_the_worker_nor_the_network_change_a_byte(folder):
    warm, cold = contents(folder / "out"), contents(folder / "cold")
    assert warm.keys() == cold.keys()
    assert [name for name in warm if warm[name] != cold[name]] == []


def test_the_differences_are_those_of_the_python_function(folder, planted):
    stored, found = tc.load(folder / "out").differences, tc.differences(planted[0])
    assert list(stored)[:11] == [
        *("gene", "condition", "reference", "p_value", "fdr", "shape_p_value", "shape_fdr"),
        *("log2_fold", "time", "pattern", "cluster"),
    ]
    assert set(stored["reference"]) == {"wt"}
    np.testing.assert_allclose(stored["fdr"], found["fdr"], rtol=1e-4)
    assert stored["cluster"].equals(found["cluster"])
    assert (stored["pattern"] == planted[1])[planted[1] != ""].mean() > 0.7
    assert (
        f"{(stored['fdr'] <= 0.05).sum()} genes differ from wt in mut"
        in (folder / "said.txt").read_text()
    )


def test_each_source_of_gene_sets_is_tested_apart(folder):
    top = table(folder / "out/difference_enrichment.tsv").query("fdr < 1e-6")
    found = set(zip(top["source"], top["term"], strict=True))
    assert {("a.gmt", "a up"), ("b.gmt", "b up"), ("GO biological process", "GO:2")} <= found
    record = json.loads((folder / "out/provenance.json").read_text())["organism"]
    assert "2001-02-03" in record["files"]["ontology"]["version"]


def test_symbols_and_timing_come_after_the_released_columns(folder):
    genes = table(folder / "out/genes.tsv")
    added = ["subcluster", "log2_fold", "peak_time", "half_time", "peak_condition", "gene_symbol"]
    assert list(genes) == ["gene", "status", "cluster", "probability", "consensus", *added, LEVEL]
    assert genes["gene_symbol"][3] == "Sym3"
    for name in ("overview", "overview_differences"):
        drawing = (folder / f"out/figures/{name}.svg").read_text()
        assert ">Sym3<" in drawing
    assert "response" in drawing


def test_a_wrong_reference_or_mark_stops_before_anything_is_written(folder):
    base = [*RUN[:6], "-o", "none"]
    assert "Did you mean 'wt'" in tempoclust(*base, "--reference", "WT1", cwd=folder, code=2).stderr
    assert (
        "--mark: There is no gene" in tempoclust(*base, "--mark", "Sym3", cwd=folder, code=2).stderr
    )
    assert not (folder / "none").exists()


@pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")
def test_the_report_leads_to_the_differences_and_shows_a_genes_test(folder, planted):
    result = tc.load(folder / "out")
    both = result.differences.assign(status=result.genes["status"])
    row = both.query("pattern == 'higher'").index[0]
    with chromium() as browser, opened(browser, folder / "out/report.html") as page:
        assert "genes differ from wt in mut" in page.inner_text(".lead-on")
        assert page.locator("#clusters .key text").all_text_contents() == ["wt", "mut"]
        page.click("#differences [data-cluster='D1'] [data-list]")
        assert page.inner_text("#count").endswith(f"{(both['cluster'] == 1).sum()} genes")
        page.click("[data-group='later 0']")
        assert "later by" in page.inner_text("#facts")

        page.fill("#search", f"sym{row}")
        assert page.inner_text("#panel-title") == f"Sym{row} ({both['gene'][row]})"
        assert "mut against wt: higher" in page.inner_text("#facts")
        page.select_option("#scale", "units")
        shown = dict(tip.rsplit(": ") for tip in page.locator(".point title").all_text_contents())
        factors = json.loads((folder / "out/preparation.json").read_text())["estimates"][
            "size_factors"
        ]
        counts = planted[0].to_frame().iloc[row]
        expected = [counts[sample] / factors[sample] for sample in shown]
        np.testing.assert_allclose(list(map(float, shown.values())), expected, rtol=0.03, atol=0.5)

        page.fill("#search", "sym3")
        means = result.data.point_means()
        place = result.data.genes.tolist().index("FBgn0000003")
        nearest = result.data.genes[np.argsort(-np.corrcoef(means)[place])[1]]
        assert f"Sym{int(nearest[4:])}" in page.locator("#similar button").all_inner_texts()[:3]


def test_a_period_gives_rhythms_and_one_condition_no_differences(tmp_path):
    rng, hours = np.random.default_rng(0), np.arange(0, 48, 4)
    phases, sizes = rng.uniform(0, 24, (80, 1)), np.repeat([2, 0], 40)[:, None]
    values = 5 + sizes * np.cos(2 * np.pi * (hours - phases) / 24) + rng.normal(0, 0.2, (80, 12))
    tc.TimeCourse(values, hours, samples=[f"ZT{hour}" for hour in hours]).to_frame().to_csv(
        tmp_path / "t.csv"
    )
    tempoclust(
        "run", "t.csv", "-o", "out", "--period", "24h", "--methods", "consensus", cwd=tmp_path
    )
    found = table(tmp_path / "out/rhythms.tsv")
    assert np.abs((found["phase"] - phases[:, 0] + 12) % 24 - 12)[:40].max() < 1
    assert (table(tmp_path / "out/genes.tsv")["status"][40:] == "not rhythmic").mean() > 0.85
    assert (tmp_path / "out/figures/rhythms.pdf").exists()
    assert 'id="rhythms"' in (tmp_path / "out/report.html").read_text()
    assert [name for name in contents(tmp_path / "out") if "difference" in name] == []
