import json

import numpy as np
import pandas as pd
import pytest

from support.release import broken_files
from support.running import TOY, table, tempoclust
from tempoclust.results.files import read_any_table
from tempoclust.simulate.curves import smooth_clusters


def test_impute_keeps_the_users_table_and_adds_times(tmp_path):
    arguments = ["impute", TOY / "expression.tsv", "-o", "filled.tsv", "--times", "15,1.25h"]
    done = tempoclust(*arguments, cwd=tmp_path)
    given, filled = table(TOY / "expression.tsv"), table(tmp_path / "filled.tsv")
    assert list(filled) == [*given, "15min", "75min"]
    assert filled.notna().all(axis=None)
    pd.testing.assert_frame_equal(filled[list(given)].where(given.notna()), given, check_exact=True)
    errors = table(tmp_path / "filled.standard_errors.tsv").set_index("gene")
    assert errors[list(given)[1:]].notna().equals(given.set_index("gene").isna())
    assert done.stdout.count("used") == 2
    assert "exists already" in tempoclust(*arguments, cwd=tmp_path, code=2).stderr


def test_impute_fills_an_empty_sample_and_keeps_headings_text_and_every_bit(tmp_path):
    values = smooth_clusters(0, 30, np.linspace(0, 1, 8), 3).data.values
    given = pd.DataFrame(values, columns=[f"{hour}h" for hour in range(8)]).assign(**{"3h": np.nan})
    given.insert(0, "symbol", [f"Abc{row % 5}" for row in range(30)])
    given.insert(0, "probe id", [f"p{row}" for row in range(30)])
    given.to_csv(tmp_path / "in.csv", index=False)
    tempoclust("impute", "in.csv", "-o", "out.csv", "--method", "linear", cwd=tmp_path)
    filled = read_any_table(tmp_path / "out.csv")
    pd.testing.assert_frame_equal(filled.assign(**{"3h": np.nan}), given, check_exact=True)
    np.testing.assert_allclose(filled["3h"], values[:, [2, 4]].mean(axis=1), rtol=1e-5)


@pytest.mark.parametrize(("times", "message"), [("3h", "180 is outside"), ("soon", "not a time")])
def test_impute_refuses_times_and_writes_nothing(tmp_path, times, message):
    done = tempoclust(
        "impute", TOY / "expression.tsv", "-o", "f.tsv", "--times", times, cwd=tmp_path, code=2
    )
    assert message in done.stderr
    assert not list(tmp_path.iterdir())


def test_align_two_conditions(tmp_path):
    hours = np.arange(0, 25, 2)
    sides = [
        smooth_clusters(0, 60, clock / 30, 4, noise=0.1).data.values
        for clock in (hours, 0.75 * hours + 3)
    ]
    names = [f"{condition}_{hour}h" for condition in ("wt", "slow") for hour in hours]
    pd.DataFrame(np.hstack(sides), columns=names).add_prefix("g", axis=0).to_csv(
        tmp_path / "both.csv"
    )
    arguments = ["align", "both.csv", "both.csv", "-o", "out"]
    assert "has several conditions" in tempoclust(*arguments, cwd=tmp_path, code=2).stderr
    arguments += ["--reference-condition", "wt", "--query-condition", "slow"]
    assert "did not run to its end" in tempoclust(*arguments, "--", "-n", cwd=tmp_path).stderr
    tempoclust(*arguments, cwd=tmp_path)
    assert broken_files(tmp_path / "out", "align") == {}
    fit = json.loads((tmp_path / "out/alignment.json").read_text())
    assert (fit["stretch"], fit["shift"]) == (
        pytest.approx(0.75, rel=0.02),
        pytest.approx(3, abs=0.48),
    )
    assert fit["stretch_interval"][0] < fit["stretch"] < fit["stretch_interval"][1]
    assert table(tmp_path / "out/genes.tsv")["rank"].tolist() == list(range(1, 61))
    assert (tmp_path / "out/report.html").read_text().count("data:image/png") == 2
