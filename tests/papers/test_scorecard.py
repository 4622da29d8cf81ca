import pytest

from tempoclust.papers.page import papers_report
from tempoclust.papers.registry import PAPERS, claims_file
from tempoclust.papers.repeats import repeated
from tempoclust.papers.scorecard import (
    NO_REASON,
    ORIGINS,
    QUOTED_MEASURE,
    TESTS,
    judge,
    read_claims,
    scorecard,
    tally,
    tally_line,
)
from tempoclust.pipeline.config.loader import shipped_grids
from tempoclust.pipeline.config.sources import public_sources
from tempoclust.results.files import read_table


@pytest.mark.parametrize(
    ("test", "published", "against", "ours", "expected"),
    [
        ("equals", "0.52", "", 0.5249, ("0.5249", "reproduced")),
        ("equals", "0.52", "", 0.5251, ("0.5251", "differs")),
        ("equals", "0.52", "", float("nan"), ("not found", "differs")),
        ("at least", "1", "", 0.996, ("1.00", "reproduced")),
        ("at most", "1", "", 2, ("2", "differs")),
        ("above", "", "rival", 3.001, ("3.001 against 3", "differs")),
        ("below", "", "rival", 2, ("2 against 3", "reproduced")),
        ("below", "", "absent", 2, ("2 against not found", "differs")),
    ],
)
def test_a_verdict_follows_from_the_tolerance(test, published, against, ours, expected):
    claim = {"measure": "m", "test": test, "published": published, "against": against}
    assert judge(claim | {"tolerance": "0.005"}, {"m": ours, "rival": 3})[:2] == expected


ABOVE = {"measure": "m", "test": "above", "published": "", "against": "rival", "tolerance": "0"}
HEADER = (
    "paper|item|claim|study|measure|test|published|against|tolerance|tolerance_reason|why_differs"
)


@pytest.mark.parametrize(
    ("measures", "verdict", "why"),
    [
        ({"m@null": 1}, "reproduced", ""),
        ({"m@null": 4}, "inconclusive", "Data without the effect pass too (with 4, against 3)."),
        ({"m@null": 4, "rival@null": 4}, "reproduced", ""),
        ({"rival@null": 0, "mm@null": 9}, "reproduced", ""),
        ({"m@null1": 1, "m@null2": 4}, "inconclusive", "in 1 of 2 draws"),
        (repeated("null", [{"m": 4}] + 19 * [{"m": 1}]), "reproduced", ""),
        (repeated("null", 2 * [{"m": 4}] + 18 * [{"m": 1}]), "inconclusive", "in 2 of 20 draws"),
        ({"m": 2, "m@null": 4}, "differs", NO_REASON),
        ({"m@seed1": 6, "m@seed2": 4}, "reproduced", ""),
        ({"m@seed1": 6, "m@seed2": 2}, "inconclusive", "2 of 3 seeds (ours is 2 to 6, against 3)"),
        ({"m": 2, "m@seed1": 6}, "inconclusive", "1 of 2 seeds"),
        ({"rival@seed1": 7}, "inconclusive", "1 of 2 seeds (ours is 5, against 3 to 7)"),
        ({"m@seed1": float("nan")}, "inconclusive", "1 of 2 seeds"),
        ({"m": 2, "m@seed1": 1}, "differs", NO_REASON),
    ],
)
def test_a_null_that_passes_or_a_seed_that_flips_is_inconclusive(measures, verdict, why):
    found = judge(ABOVE, {"m": 5, "rival": 3} | measures)
    assert found.verdict == verdict
    assert why in found.why
    assert bool(why) == bool(found.why)


def test_reasons_quote_measures():
    measures = {"m": 2, "rival": 3, "at_0.05@null": 0.1234}
    claim = ABOVE | {"why_differs": "{m}, {at_0.05@null:.0%} and {absent:.2f}."}
    assert judge(claim, measures).why == "2, 12% and not found."
    tuned = claim | {"inconclusive": "Tuned to {rival}."}
    assert judge(tuned, measures | {"m": 4})[1:] == ("inconclusive", "Tuned to 3.")
    assert judge(tuned, measures).why == "Tuned to 3. 2, 12% and not found."


@pytest.fixture
def claims(write):
    plain = write(
        "plain.tsv",
        HEADER,
        "ma2006|A|Number|fly|m|equals|0.50||0.1|r|",
        "ma2006|B|Bound|simulation|m|at most|0||0.7|r|",
    )
    full = write(
        "full.tsv",
        f"{HEADER}|origin|printed|inconclusive",
        "ma2006|C|Words|worm|m|at least|1||0.1|r|Guess: x||most|A stand-in cannot tell.",
        "ma2006|D|Ours|fly|m|above||m|0.2|r|Guess: y|our check||",
    )
    return read_claims([plain, full])


DATA = {
    ("ma2006", "fly"): "original",
    ("ma2006", "simulation"): "simulated",
    ("ma2006", "worm"): "stand-in",
}
MEASURES = {key: {"m": 0.5} for key in DATA}


def test_published_has_none_of_our_bounds_and_kinds_are_counted_apart(claims, tmp_path):
    scores = scorecard(claims, MEASURES, DATA)
    assert scores["published"].tolist() == ["0.50", "in words", "most", "not claimed"]
    criteria = ["0.50 ± 0.1", "at most 0.7", "at least 0.9", "higher, by over 0.2"]
    assert scores["criterion"].tolist() == criteria
    assert tally(scores)["our check"]["differs"] == 1
    assert tally_line(scores) == (
        "Claims on original data: 1 of 1 reproduced. Claims on simulated data: 1 of 1 reproduced. "
        "Claims on stand-in data: 0 of 1 reproduced, 1 inconclusive. "
        "Our own checks: 0 of 1 reproduced."
    )
    page = papers_report(tmp_path, scores, [], shipped_grids()["papers"], False)
    assert page.count("Claims, on a stand-in") == 2  # For the paper, and for all papers.
    assert page.index(">Words<") < page.index("<h3>Our own checks") < page.index("<td>Ours<")


def test_reasons_for_a_stand_in_are_not_given_for_the_original(claims):
    scores = scorecard(claims, MEASURES, DATA, replaced=[("ma2006", "worm")])
    assert scores.loc[2, ["verdict", "why"]].tolist() == ["differs", NO_REASON]


@pytest.mark.parametrize("paper", PAPERS)
def test_every_reason_quotes_a_measure_or_is_called_a_guess(paper):
    claims = read_table(claims_file(paper))
    reasons = [reason for reason in claims["why_differs"] if reason]
    unbacked = [reason for reason in reasons if not QUOTED_MEASURE.search(reason)]
    assert [reason for reason in unbacked if not reason.startswith("Guess:")] == []


def test_every_claim_is_complete():
    for claim in read_claims(map(claims_file, PAPERS)).itertuples():
        assert claim.origin in ORIGINS
        assert claim.study in PAPERS[claim.paper].studies
        assert claim.test in TESTS
        assert bool(claim.published) != bool(claim.against)
        assert float(claim.tolerance) >= 0
        assert claim.tolerance_reason


def test_every_study_has_settings_sources_and_names_of_its_own():
    for key, paper in PAPERS.items():
        assert set(shipped_grids()["papers"][key]) == set(paper.studies)
        studies = paper.studies.values()
        for kind in ("tables", "figures"):
            names = [name for study in studies for name in getattr(study, kind)]
            assert len(names) == len(set(names))
        for study in studies:
            assert {*study.files, *study.stand_in_files} <= set(public_sources())
            assert (study.data == "stand-in") == bool(study.stand_in)
