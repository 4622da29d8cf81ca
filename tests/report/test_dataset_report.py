import numpy as np

from support.running import tempoclust
from tempoclust import TimeCourse
from tempoclust.io.writers import write_table
from tempoclust.results.files import values_table


def test_the_warning_comes_first_and_names_stay_text(tmp_path):
    values = np.random.default_rng(0).normal(size=(2100, 4))
    genes = [f"<b>{number}" for number in range(2100)]
    data = TimeCourse(values, range(4), genes, samples=["0h", "1h", "2h", "3h"])
    write_table(values_table(data), tmp_path / "noise.tsv")
    tempoclust("run", "noise.tsv", "-o", "out", "--methods", "ssc", "--k", "2", cwd=tmp_path)
    page = (tmp_path / "out/report.html").read_text()
    assert page[page.index("<p ", page.index("</h1>")) :].startswith(
        '<p class="warning">The changes shown here are not'
    )
    assert "1,000 of 2,100 genes" in page
    assert "<b>" not in page
