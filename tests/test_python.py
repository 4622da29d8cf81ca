"""Figures, enrichment and tables from Python, for a model and for a released result folder."""

from types import SimpleNamespace

import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy.stats import fisher_exact

import tempoclust as tc
from support.release import RECORDS, unpack
from support.running import TOY, table


@pytest.fixture(autouse=True)
def _closed_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def fitted():
    prepared = tc.prepare(tc.example())
    return tc.Consensus().fit(prepared), prepared


@pytest.fixture(scope="module", params=RECORDS, ids=lambda folder: folder.name)
def released(request, tmp_path_factory):
    return unpack(request.param, "small", tmp_path_factory.mktemp("released"))


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def test_enrichment_has_the_whole_table_as_its_background(fitted):
    terms = tc.enrich(*fitted, TOY / "truth.tsv", background="measured")
    best = terms.query("top == 1")
    assert best["cluster"].tolist() == [1, 2, 3, 4, 5]
    hit = best.iloc[0]
    assert hit["background_size"] == 152
    inside, outside = hit["in_cluster"], hit["in_background"] - hit["in_cluster"]
    counts = [
        [inside, hit["cluster_size"] - inside],
        [outside, 152 - hit["cluster_size"] - outside],
    ]
    assert hit["p_value"] == pytest.approx(fisher_exact(counts, "greater").pvalue, rel=1e-6, abs=0)


def test_the_overview_has_the_terms_and_the_marks(fitted):
    model, prepared = fitted
    terms = tc.enrich(*fitted, {"early": prepared.genes[model.labels_ == 0]}, background="measured")
    assert {"• early", "toy007"} <= set(
        texts(tc.plot.overview(*fitted, enrichment=terms, mark="TOY007"))
    )
    with pytest.raises(tc.InputError, match="Did you mean 'toy007'"):
        tc.plot.overview(*fitted, mark=["tooy007"])
    with pytest.raises(tc.InputError, match="not these 10"):
        tc.plot.overview(model, prepared.take(slice(10)))


def test_they_draw_on_given_axes_and_figures(fitted):
    figure = Figure()
    left, middle, right = figure.subplots(1, 3)
    assert tc.plot.heatmap(*fitted, ax=left) is figure
    assert tc.plot.clusters(*fitted, cluster=2, ax=middle) is figure
    assert tc.plot.gene(*fitted, "toy001", ax=right) is figure
    assert middle.get_title().startswith("Cluster 2")
    drawn = right.collections[-1].get_offsets()[:, 1]
    assert sorted(drawn) == pytest.approx(
        pd.Series(fitted[1].values[0]).dropna().sort_values().tolist()
    )
    assert tc.plot.overview(*fitted, figure=(empty := Figure())) is empty


def test_a_released_folder_opens_whole_and_is_drawn(released):
    result = tc.load(released)
    assert result.genes["cluster"].tolist() == table(released / "genes.tsv")["cluster"].tolist()
    assert result.clusters["size"].sum() == result.data.n_genes == 60
    assert len(result.enrichment) == len(table(released / "enrichment.tsv"))
    assert (result.differences, result.rhythms) == (None, None)
    assert any(text.startswith("•") for text in texts(tc.plot.overview(result)))
    for figure in (
        tc.plot.clusters(result),
        tc.plot.heatmap(result),
        tc.plot.gene(result, "toy001"),
    ):
        assert isinstance(figure, Figure)
    assert "60 genes in" in result._repr_html_()
    with pytest.raises(tc.InputError, match="not a finished result folder"):
        tc.load(released.parent)


def test_results_go_onto_an_anndata_by_id(fitted):
    model, prepared = fitted
    adata = SimpleNamespace(var=pd.DataFrame(index=["absent", *prepared.genes[::-1]]))
    model.annotate(adata)
    assert adata.var["tempoclust_cluster"].tolist() == [pd.NA, *(model.labels_[::-1] + 1)]
    with pytest.raises(tc.InputError, match="None of the AnnData's var_names"):
        model.annotate(SimpleNamespace(var=pd.DataFrame(index=["sample"])))


def test_data_go_out_as_frames_that_read_back(fitted):
    data = tc.example()
    again = tc.read(data.to_frame(), data.design())
    assert again.to_frame().equals(data.to_frame())
    assert again.design().equals(data.design())
    assert "152 genes" in data._repr_html_()
    assert "Consensus: 5 clusters" in fitted[0]._repr_html_()
    assert tc.Consensus()._repr_html_() is None


def test_a_result_folder_takes_new_gene_sets(released):
    result = tc.load(released)
    sets = {"planted": result.genes.query("cluster == 2")["gene"].tolist()}
    terms = tc.enrich(result, annotations=sets, background="measured")
    assert terms.query("fdr < 0.05")["cluster"].tolist() == [2]
    assert "planted" in " ".join(texts(tc.plot.overview(result, enrichment=terms)))


def test_clusters_on_one_axes_have_a_key(fitted):
    axes = Figure().subplots()
    tc.plot.clusters(*fitted, ax=axes)
    names = [text.get_text() for text in axes.get_legend().get_texts()]
    assert names == [f"Cluster {n + 1}" for n in range(fitted[0].n_clusters_)]
    assert len(tc.plot.clusters(*fitted, cluster="2").axes) == 1  # As clusters.tsv has it.


def test_tables_of_another_kind_are_refused(fitted):
    other = pd.DataFrame({"gene": ["toy001"], "term": ["a"]})
    with pytest.raises(tc.InputError, match="dict of each set's genes"):
        tc.enrich(*fitted, other)
    with pytest.raises(tc.InputError, match=r"table of tc\.enrich"):
        tc.plot.overview(*fitted, enrichment=other)


def test_text_goes_onto_anndata_as_plain_categories(fitted):
    adata = SimpleNamespace(var=pd.DataFrame(index=[*fitted[1].genes, "other"]))
    fitted[0].annotate(adata)
    assert adata.var["tempoclust_subcluster"].cat.categories.dtype == object


def test_a_gene_is_found_by_the_symbols_that_enrichment_carries(fitted):
    terms = tc.enrich(*fitted, {"some": fitted[1].genes[:9]})
    terms.attrs["symbols"]["toy001"] = "Rel"
    assert "Rel" in tc.plot.gene(*fitted, "Rel", enrichment=terms).axes[0].get_title("left")
