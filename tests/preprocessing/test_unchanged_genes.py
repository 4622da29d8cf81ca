"""Normalisation where many genes move one way, and by control genes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tempoclust as tc
from tempoclust.benchmark.conditions.simulations import outcome
from tempoclust.preprocessing.core import run_steps
from tempoclust.settings import Settings
from tempoclust.simulate.conditions import one_sided_response, two_conditions


def rates(data, rises, **options):
    return outcome(tc.differences(data, cluster=False, **options), rises)


@pytest.mark.parametrize("kind", ["counts", "linear", "log"])
def test_a_third_of_the_genes_may_rise(kind):
    by_draw = []
    for seed in range(3):
        data, rises = one_sided_response(seed, 2500, 0.3)
        if kind != "counts":
            per_million = 1e6 * (data.values + 0.5) / data.values.sum(axis=0)
            data = data.with_values(np.log2(per_million) if kind == "log" else per_million, kind)
        by_draw.append([*rates(data, rises), rates(data, rises, normalise="median")[0]])
    false, power, false_by_all_genes = np.mean(by_draw, axis=0)
    assert false <= 0.06 < 0.15 < false_by_all_genes
    assert power > 0.95


def test_genes_that_respond_in_both_conditions_still_anchor_their_difference():
    data, rises = one_sided_response(0, 2500, 0.3)
    rng = np.random.default_rng(0)
    shared = 2.0 ** -(rng.uniform(0, 3, (data.n_genes, 6))[:, (data.times // 4).astype(int)])
    data = data.with_values(rng.binomial(data.values.astype(int), shared) * 1.0, "counts")
    assert rates(data, rises)[0] <= 0.07


def test_an_ordinary_table_loses_no_power():
    powers = []
    for seed in range(4):
        data, patterns = two_conditions(seed, 2000, counts=True, response=1.5)
        powers.append([rates(data, patterns != "", normalise=how)[1] for how in ("auto", "median")])
    ours, by_all_genes = np.mean(powers, axis=0)
    assert ours >= by_all_genes - 0.01


def test_too_few_unchanged_genes_give_a_warning_whose_remedy_works():
    data, rises = one_sided_response(0, 2500, 0.7)
    with pytest.warns(UserWarning, match="Most genes change between conditions.*control_genes="):
        assert rates(data, rises)[0] > 0.2
    for controls in ("steady_24*", data.genes[-100:]):
        false, power = rates(data, rises, control_genes=controls)
        assert false <= 0.07
        assert power > 0.95


def test_reference_genes_give_the_delta_cq():
    cycles = np.random.default_rng(0).uniform(15, 30, (5, 6))
    cycles[4] = cycles[3] + [2, 2.1, 2, 2.2, 2.1, 2]
    data = tc.TimeCourse(cycles, [0, 0, 1, 1, 2, 2], ["A", "B", "C", "Actb", "Gapdh"], kind="cq")
    logs = tc.prepare(data, control_genes=["Actb", "Gapdh"], standardise=False).values[:3]
    assert np.diff(logs) == pytest.approx(np.diff(cycles[3:].mean(axis=0) - cycles[:3]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"control_genes": ["ERCC-*"]}, "No control gene .* is in the table"),
        ({"control_genes": ["steady_99"], "normalise": "none"}, "Remove one"),
        ({"control_genes": ["steady_100"]}, "No control gene was measured in 'sample_3'"),
        ({"log_base": 10}, "so they are no logs"),
        ({"log_base": 10, "values": "counts"}, "log_base= is for logs"),
    ],
)
def test_settings_that_cannot_hold_are_refused(options, message):
    data, _ = one_sided_response(0, 100, 0.1)
    data.values[-1, 2] = 0
    with pytest.raises(tc.InputError, match=message):
        tc.prepare(data, **options)


def test_a_control_gene_that_is_not_found_is_named():
    with pytest.warns(UserWarning, match="lacks were not used: 'Actb'"):
        tc.prepare(one_sided_response(0, 100, 0.1)[0], control_genes=["steady_*", "Actb"])


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_size_factors_follow_neither_the_order_nor_the_names(seed):
    data, _ = one_sided_response(seed, 200, 0.3)
    rng = np.random.default_rng(seed)
    mixed = data.take(rng.permutation(data.n_genes), rng.permutation(data.n_samples))
    mixed.conditions = np.where(mixed.conditions == "wt", "a", "z")
    first, second = (run_steps(one, Settings()).estimates["size_factors"] for one in (data, mixed))
    assert first == pytest.approx(second, rel=1e-6)


def test_missing_values_do_not_switch_it_off():
    data, rises = one_sided_response(0, 2500, 0.3)
    logs = np.log2(data.values + 0.5)
    logs[np.random.default_rng(0).random(logs.shape) < 0.15] = np.nan
    assert rates(data.with_values(logs, "log"), rises)[0] <= 0.07


def test_spike_ins_that_move_together_are_pointed_out():
    data, rises = one_sided_response(0, 1000, 0.95)
    data.genes = np.where(rises, data.genes, np.char.add("ERCC-", data.genes))
    with pytest.warns(UserWarning) as raised:  # noqa: PT030
        tc.prepare(data)
    assert any("ERCC spike-ins differ" in str(one.message) for one in raised)
    assert rates(data, rises, control_genes="ERCC-*")[1] > 0.95


@pytest.mark.parametrize("controls", [["rising_1", "rising_2", "steady_90"], ["steady_100"]])
def test_controls_that_disagree_or_are_shallow_give_a_warning(controls):
    data, _ = one_sided_response(0, 100, 0.1)
    data.values[-1] = np.arange(data.n_samples) % 5 + 3
    with pytest.warns(UserWarning, match="control genes disagree or have few reads"):
        tc.prepare(data, control_genes=controls)
