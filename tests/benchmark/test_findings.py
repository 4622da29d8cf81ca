"""The quick nulls and checks of words, on real experiments. The benchmark has the rest."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import tempoclust as tc
from tempoclust.annotation.sources import Sources
from tempoclust.benchmark.findings import nulls, words
from tempoclust.benchmark.findings.study import Analysis, Experiment
from tempoclust.evaluate.timing import mean_expression
from tempoclust.simulate.conditions import two_conditions

KNOWN_TERMS = {
    "rade2023_tcell": "CELL_CYCLE",
    "aviram2021_liver": "ribosome biogenesis",
    "adams2023_ecoli_osmotic": "rpoS",
    "ume6_mitosis": "UME6",
    "ronen2006_glucose": "nucleolus",
}


@cache
def analysed(folder):
    return Analysis(Experiment.in_folder(folder))


@pytest.mark.parametrize("name", KNOWN_TERMS)
def test_words_agree_with_their_pictures(name, experiments):
    judged = analysed(experiments / name).judged_words()
    for kind, holds in judged.items():
        assert len(holds)
        assert (~holds).sum() <= max(1, 0.01 * len(holds)), (kind, holds[~holds])


@pytest.mark.parametrize(("name", "known"), KNOWN_TERMS.items())
def test_real_clusters_have_terms_and_random_ones_none(name, known, experiments):
    analysis, rng = analysed(experiments / name), np.random.default_rng(0)
    levels = dict(zip(analysis.logs.genes, mean_expression(analysis.logs), strict=True))
    clusters = dict(zip(analysis.scaled.genes, analysis.model.labels_, strict=True))
    clusters = {gene: label for gene, label in clusters.items() if label >= 0}
    sources = Sources({"": analysis.experiment.sets}, "expressed", (), levels, ())
    assert sources.test(clusters).query("fdr <= 0.05")["term"].str.contains(known).any()
    drawn = pd.DataFrame(nulls.random_clusters(sources, clusters, levels, rng) for _ in range(6))
    assert drawn.to_numpy().mean() <= 0.1


def test_few_of_the_t_cells_genes_are_left_without_a_word(experiments):
    with pytest.warns(UserWarning, match="Most genes change"):
        table = tc.differences(
            analysed(experiments / "rade2023_tcell").experiment.data, cluster=False
        )
    patterns = table.set_index("gene")["pattern"]
    assert (patterns[patterns != ""] == "other").mean() < 0.2
    assert patterns[["IL2", "URB2", "KLF2"]].tolist() == ["induced", "induced", "repressed"]


@pytest.mark.parametrize("name", ["aviram2021_liver", "ume6_mitosis"])
def test_shuffled_data_give_next_to_no_findings(name, experiments):
    rates = pd.DataFrame(analysed(experiments / name).false_findings(0, 4, 600)).mean()
    assert {"two conditions", "six conditions"} <= set(rates.index.str.extract(", (.*):")[0])
    assert rates.filter(like=nulls.SHARE_FOUND).max() <= 0.01
    assert rates.filter(like="p is at most").max() <= 0.1
    assert rates.filter(regex="^[^:]*$").max() <= 0.25


def test_the_check_fails_a_wrong_pattern():
    data = two_conditions(0, 600, response=3, differing=0.6).data
    table = tc.differences(data, cluster=False)
    assert words.patterns_hold(table, data).mean() > 0.99
    pairs = {"higher": "lower", "stronger": "weaker", "earlier": "later"}
    turned = table.replace({"pattern": pairs | {after: word for word, after in pairs.items()}})
    assert words.patterns_hold(turned, data).mean() < 0.05
    for word in ("induced", "repressed", "opposite"):
        assert (
            words.patterns_hold(table.replace({"pattern": {"weaker": word}}), data)[word].mean()
            < 0.05
        )


@pytest.mark.parametrize(
    ("check", "text", "holds"),
    [
        ("cluster", "in wt: up, peak at 2 h, back by 6 h; in ko: flat", True),
        ("cluster", "in wt: up, peak at 1 h, back by 6 h; in ko: flat", False),
        ("cluster", "in wt: down steadily; in ko: flat", False),
        ("cluster", "in wt: peak at 2 h, back by 6 h; in ko: stronger", False),
        ("cluster", "up, peak at 2 h, back by 6 h", False),
        (2, "responds only in wt, from 1 h; 4.0-fold lower in ko at 2 h", True),
        (3, "responds only in wt, from 1 h; 4.0-fold lower in ko at 2 h", False),
        (2, "responds only in ko, from 1 h; 4.0-fold lower at 2 h", False),
        (2, "2.0-fold lower in ko at 2 h only", False),
    ],
)
def test_the_check_fails_a_wrong_description(check, text, holds):
    curves = {"wt": [0, 1, 2, 0.0], "ko": [0.05, 0, 0, 0.05]}
    curves = {name: pd.Series(values, [0.0, 1, 2, 6]) for name, values in curves.items()}
    if check == "cluster":
        assert words.description_holds(text, curves, "wt") == holds
    else:
        assert words.difference_holds(text, curves, "wt", check) == holds
