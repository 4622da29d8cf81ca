import numpy as np

import tempoclust as tc
from tempoclust.simulate.conditions import two_conditions


def test_an_outlier_keeps_a_cluster_and_a_gene_far_above_the_reference_is_not_weaker():
    data = two_conditions(1, 300, differing=0.3, response=3).data
    values, in_mutant = data.values.copy(), data.conditions == "mut"
    noise = np.random.default_rng(0).normal(0, 0.1, (2, data.n_samples))
    values[0] = 7 + 6 * in_mutant * (-1) ** (data.times // 30) + noise[0]
    values[1] = np.where(in_mutant, 13, 5 + 4 * (data.times == 60)) + noise[1]
    table = tc.differences(data.with_values(values, "log"), normalise="none")
    assert table["cluster"].notna().equals(table["fdr"] <= 0.05)
    assert table["pattern"][1] in ("higher", "other")
