import numpy as np
import pytest

from support.courses import waves
from support.figures import clashing_labels
from tempoclust import TimeCourse
from tempoclust.pipeline.config.run import Run
from tempoclust.pipeline.steps.figures import dataset_figures, method_figure
from tempoclust.pipeline.steps.fit import fit_run
from tempoclust.plot import style
from tempoclust.plot.conventions import TimeAxis
from tempoclust.plot.selection import draw_selection
from tempoclust.results.folder import Result


@pytest.mark.parametrize(("n_clusters", "n_conditions"), [(1, 1), (30, 2), (2, 4)])
def test_no_labels_overlap(n_clusters, n_conditions):
    conditions = np.repeat([f"$condition^{number}$" for number in range(n_conditions)], 12)
    data, _ = waves(
        times=np.tile(np.arange(12) * 100, n_conditions), gaps=0.1, conditions=conditions
    )
    results = {
        name: fit_run(Run(name, "", {"n_clusters": n_clusters}, False), data, 1)
        for name in ("kmeans", "hierarchical")
    }
    with style.styled():
        for name, figure in dataset_figures(Result("", {}, fitted=data, results=results)):
            assert clashing_labels(figure) == [], name


@pytest.mark.parametrize(
    ("times", "is_spread"),
    [
        ([0, 1, 2, 4, 8, 24, 48, 120], True),
        ([0, 5, 10, 15, 20, 30, 45, 60, 90, 120], True),
        ([0, 15, 30, 60, 120, 180], True),
        ([0, 4, 8, 12, 16, 20], False),
        ([0, 10, 20, 30, 50, 60], False),
    ],
)
def test_crowded_times_are_spread_and_the_axis_says_so(times, is_spread):
    axis = TimeAxis(TimeCourse(np.zeros((1, len(times))), times, time_unit="h"))
    assert ("not to scale" in axis.label) == is_spread
    assert axis.positions == (list(range(len(times))) if is_spread else times)


def test_only_a_method_that_chose_by_scores_gets_a_panel():
    data, _ = waves()
    models = {
        name: fit_run(Run("kmeans", "", settings, False), data, 1).model
        for name, settings in {"told": {"n_clusters": 2}, "free": {"max_clusters": 4}}.items()
    }
    assert [axes.get_title()[:4] for axes in draw_selection(models).axes] == ["free"]
    assert draw_selection({"told": models["told"]}).axes == []


@pytest.mark.parametrize(("order", "rows"), [(0, 1), (1, 3)])
def test_caged_plots_against_fitted_values_only_if_they_vary(order, rows):
    data, _ = waves()
    result = fit_run(Run("caged", "", {"n_clusters": 2, "order": order}, False), data, 1)
    with style.styled():
        figure = method_figure(data, result, result.tables)
        assert len(figure.axes) == 2 * rows
        assert clashing_labels(figure) == []


def test_the_sample_that_is_the_baseline_makes_no_spike_among_cageds_residuals():
    data = TimeCourse(np.random.default_rng(0).normal(size=(400, 5)), range(5))
    result = fit_run(Run("caged", "", {"n_clusters": 1, "order": 0}, False), data, 1)
    (axes,) = method_figure(data, result, result.tables).axes
    assert axes.patches[0].get_xy()[:, 1].max() < 0.5
