import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tempoclust.plot.diagnostics import POINTS_DRAWN, draw_residual_checks


def drawn_points(table):
    column = list(Figure().subplots(3))
    draw_residual_checks(column, table, "red")
    return [axes.lines[0].get_xydata() for axes in column[1:]]


def test_a_large_table_is_drawn_at_all_its_times():
    """Every fourth row would hold the times 0, 4 and 8 only, and show a steep trend."""
    times = np.tile(np.arange(12), POINTS_DRAWN // 3)
    residuals = np.array([1, -1, -1, 1, 0, 0, 0, 0, -1, 1, 1, -1])[times]
    table = pd.DataFrame({"fitted": times, "residual": residuals, "observed": times + residuals})
    _, points = drawn_points(table)
    assert set(points[:, 0]) == set(range(12))
    assert abs(np.corrcoef(points.T)[0, 1]) < 0.1


def test_baselines_do_not_flatter_the_fit():
    levels, noise = np.arange(50.0), np.random.default_rng(0).normal(size=50)
    table = {"fitted": levels, "observed": levels + noise, "residual": noise, "baseline": levels}
    points, _ = drawn_points(pd.DataFrame(table))
    np.testing.assert_allclose(np.sort(points, axis=0), np.c_[np.zeros(50), np.sort(noise)])
