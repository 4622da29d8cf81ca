"""Tables of results, and other exports that must not be taken at face value."""

import numpy as np
import pandas as pd
import pytest

import tempoclust as tc
from support.planted import outline, planted_table, planted_values
from support.saving import text
from tempoclust.io.reader import read_with_notes
from tempoclust.notes import sentences
from tempoclust.preprocessing.core import run_steps
from tempoclust.preprocessing.log_scale import LogScale
from tempoclust.settings import Settings

HOURS = ["1h", "2h", "6h", "24h"]
RANDOM = np.random.default_rng(0)
LOGS = RANDOM.normal(0, 1, (300, 4))
SIGNED = np.sign(LOGS) * 2 ** np.abs(LOGS)
GENES = [f"g{n}" for n in range(len(LOGS))]
POINTS = [(c, t, r) for c in ("wt", "ko") for t in (0, 2, 8, 24) for r in (1, 2)]
BOTH = "ko 0 2 8 24 x2; wt 0 2 8 24 x2"


def frame(values, pattern="{}"):
    return pd.DataFrame(values, GENES, [pattern.format(hour) for hour in HOURS])


def logs_of(table, **options):
    return run_steps(tc.read(table), Settings(normalise="none", **options))


@pytest.mark.parametrize("pattern", ["{}", "FC_{}", "Fold-Change({} vs. 0h)"])
def test_signed_fold_changes_become_log_ratios(pattern):
    np.testing.assert_allclose(logs_of(frame(SIGNED, pattern)).logs.values, LOGS)


def test_signed_fold_changes_come_back_signed_and_a_fall_is_no_failure():
    signed = np.column_stack([SIGNED[:, :3], -np.abs(SIGNED[:, 3])])
    scale = LogScale(tc.read(frame(signed)), Settings(min_count=0, normalise="none"))
    np.testing.assert_allclose(scale.undo(scale.logs), signed)


def test_logs_whose_small_values_were_emptied_stay_logs_with_a_warning():
    large = frame(np.where(np.abs(2 * LOGS) > 1, 2 * LOGS, np.nan))
    prepared = logs_of(large)
    assert prepared.kind == "log"
    assert "values='ratio'" in " ".join(sentences(prepared.notes, "caution"))
    assert logs_of(large, values="ratio").kind == "ratio"


@pytest.mark.parametrize(
    ("pattern", "others"),
    [
        ("logFC.time{}", ["logCPM", "F", "PValue", "FDR"]),
        ("{}", ["AveExpr", "t", "P.Value", "B"]),
        ("Coef.{}", [f"{name}.{hour}" for name in ("t", "P.value") for hour in HOURS]),
    ],
)
def test_the_statistics_of_limma_and_edger_are_no_samples(pattern, others):
    table = frame(LOGS, pattern).assign(**dict.fromkeys(others, np.abs(LOGS[:, 0]) / 5))
    np.testing.assert_array_equal(tc.read(table).values, LOGS)


def test_stacked_results_of_deseq2_give_their_fold_changes():
    long = frame(LOGS).rename_axis("gene").reset_index()
    long = long.melt("gene", var_name="time", value_name="log2FoldChange")
    np.testing.assert_array_equal(tc.read(long.assign(baseMean=9.5, padj=0.5)).values, LOGS)


@pytest.mark.parametrize(
    ("pattern", "sign"),
    [
        *((pattern, -1) for pattern in ("dCt_{}", "{} ddCq", "ΔCt {}", "{}_delta_Ct")),
        *((pattern, 1) for pattern in ("-dCt_{}", "{} -ddCt", "{}_neg_dCt", "DCT_{}")),
    ],
)
def test_differences_of_cycles_are_inverted_once(pattern, sign):
    np.testing.assert_allclose(logs_of(frame(LOGS, pattern)).logs.values, sign * LOGS)


def test_the_annotation_rows_of_perseus_give_no_conditions(tmp_path):
    header = [*(f"LFQ intensity {hour}" for hour in HOURS), "Protein IDs"]
    rows = [[*row, gene] for row, gene in zip(25 + LOGS, GENES, strict=True)]
    path = text(tmp_path / "m.txt", [header, ["#!{Type}E", "E", "E", "E", "T"], *rows])
    assert outline(tc.read(path)) == "all 1 2 6 24 x1"
    assert sentences(logs_of(path).notes, "caution") == []


def test_the_contaminants_of_fragpipe_are_left_out():
    table = frame(2 ** (25 + LOGS), "{} MaxLFQ Intensity").rename_axis("Protein").reset_index()
    table.insert(1, "Protein ID", GENES)
    table.loc[0, "Protein"] = "contam_sp|P02769|ALBU_BOVIN"
    assert tc.read(table.set_index("Protein")).genes.tolist() == GENES[1:]


@pytest.mark.parametrize(
    "names", [("+Dox", "-Dox"), ("CD4+", "CD4-"), ("Per2", "Per2-/-"), ("p53+/-", "p53-/+")]
)
def test_a_sign_belongs_to_its_condition(tmp_path, names):
    conditions = [names[c == "ko"] for c, _, _ in POINTS]
    columns = [f"{name}_{t}h_r{r}" for name, (_, t, r) in zip(conditions, POINTS, strict=True)]
    path = planted_table(tmp_path / "t.tsv", columns, conditions, [t for _, t, _ in POINTS])
    assert tc.read(path).conditions.tolist() == conditions


def test_free_names_without_replicates_get_a_note_whose_remedy_works():
    table = pd.concat([frame(LOGS, "Ann_{}"), frame(LOGS + 0.1, "Bo_{}")], axis=1)
    assert "condition_column='none'" in " ".join(sentences(read_with_notes(table).notes))
    assert outline(tc.read(table, condition_column="none")) == "all 1 2 6 24 x2"


@pytest.mark.parametrize("with_unit", [False, True])
def test_a_row_of_a_sheet_is_not_taken_for_its_header(tmp_path, with_unit):
    conditions, times, _ = zip(*POINTS, strict=True)
    names = [f"lib{n}" for n in range(len(POINTS))]
    visits = [f"Day {t}" if t else "Baseline" for t in times]
    rows = [["ID", "arm", "visit", "by"][: 3 + with_unit]]
    rows += [[*row, *["day"] * with_unit] for row in zip(names, conditions, visits, strict=True)]
    table = planted_table(tmp_path / "t.tsv", names, conditions, times)
    assert outline(tc.read(table, text(tmp_path / "s.tsv", rows))) == BOTH


def series(path, treatments):
    conditions, times, _ = zip(*POINTS, strict=True)
    accessions = [f"GSM{100 + n}" for n in range(len(POINTS))]
    rows = [
        ["!Series_title", "x"],
        ["!Sample_title", *(f"X{n}" for n in range(len(POINTS)))],
        ["!Sample_geo_accession", *accessions],
        ["!Sample_characteristics_ch1", *(f"genotype: {c}" for c in conditions)],
        ["!Sample_characteristics_ch1", *(f"treatment: {treatments[t]}" for t in times)],
        ["!series_matrix_table_begin"],
        ["ID_REF", *accessions],
        *([f"g{n}", *row] for n, row in enumerate(planted_values(conditions, times))),
        ["!series_matrix_table_end"],
    ]
    return text(path, rows)


def test_numbered_titles_are_not_the_time(tmp_path):
    timed = {0: "untreated"} | {t: f"LPS for {t} h" for t in (2, 8, 24)}
    assert outline(tc.read(series(tmp_path / "a.txt", timed))) == BOTH
    with pytest.raises(tc.InputError, match="count samples"):
        tc.read(series(tmp_path / "b.txt", {0: "none", 2: "early", 8: "middle", 24: "late"}))


@pytest.mark.parametrize(
    ("names", "design"),
    [
        *((f"0h {half} 1h 2h", "all 0 0.5 1 2 x2") for half in ("05h", "0_5h", "0-5h")),
        ("00h 01h 05h 12h", "all 0 1 5 12 x2"),
        ("Col-0_1h Col-0_2h Col-0_5h", "all 1 2 5 x2"),
        ("Sham 1dpi 3dpi 7dpi", "all 0 1 3 7 x2"),
        ("UT 30min 2h 4h", "all 0 30 120 240 x2"),
        ("DIV1 DIV7 DIV14", "all 1 7 14 x2"),
    ],
)
def test_more_spellings_of_time(names, design):
    columns = [f"{name}_{replicate}" for name in names.split() for replicate in (1, 2)]
    assert outline(tc.read(pd.DataFrame([range(len(columns))], ["g"], columns))) == design


def test_days_and_hours_add_up_unless_the_days_are_batches(tmp_path):
    names, hours = [f"lib{n}" for n in range(10)], np.repeat([0, 6, 24, 30, 48], 2)
    table = planted_table(tmp_path / "t.tsv", names, ["all"] * 10, hours.tolist())
    sheet = pd.DataFrame({"sample": names, "day": hours // 24, "hour": hours % 24})
    assert outline(tc.read(table, sheet)) == "all 0 6 24 30 48 x2"
    sheet = sheet.assign(day=[1, 2] * 5, hour=hours // 3)
    assert outline(tc.read(table, sheet)) == "all 0 2 8 10 16 x2"
