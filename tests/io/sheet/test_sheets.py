"""Sample sheets as repositories and laboratories write them."""

import pandas as pd
import pytest

import tempoclust as tc
from support.planted import outline, planted_table
from support.saving import text
from tempoclust.io.reader import read_with_notes
from tempoclust.io.sheet.model import UnclearDesignError
from tempoclust.notes import sentences

POINTS = [(c, t, r) for c in ("wt", "ko") for t in (0, 2, 8) for r in (1, 2)]
CONDITIONS, TIMES, REPLICATES = map(list, zip(*POINTS, strict=True))
NAMES = [f"lib{n}" for n in range(len(POINTS))]
ANIMALS = [f"Y{r + 2 * (c == 'ko')}" for c, _, r in POINTS]
BOTH = "ko 0 2 8 x2; wt 0 2 8 x2"
POOLED = "all 0 2 8 x4"


@pytest.fixture
def table(tmp_path):
    return planted_table(tmp_path / "t.tsv", NAMES, CONDITIONS, TIMES)


def sheet(**columns):
    return pd.DataFrame({"sample": NAMES, **columns})


def each(pattern):
    return [pattern.format(c=c, t=t, r=r) for c, t, r in POINTS]


@pytest.mark.parametrize(
    "heading",
    [
        *("characteristics[time]", "Sample Characteristic[time]", "time_point:ch1", "t.decay"),
        *("treatment_time", "Stim.time", "Factor.Value.time.", "day of harvest", "when"),
    ],
)
def test_headings_of_times(table, heading):
    data = tc.read(table, sheet(genotype=CONDITIONS, **{heading: each("t={t}h")}))
    assert (outline(data), data.time_unit) == (BOTH, "h")


@pytest.mark.parametrize(
    "columns",
    [
        {"strain": ANIMALS, "genotype": CONDITIONS, "replicate": REPLICATES},
        {"cell line": ANIMALS, "genotype": CONDITIONS},
        {"group": each("{c}_{r}"), "genotype": CONDITIONS, "rep": REPLICATES},
        {"group": each("{c}_{t}h_{r}"), "genotype": CONDITIONS, "rep": REPLICATES},
        {"condition": each("{c}_rep{r}")},
        {"condition": each("{c}_{t}h")},
        {"wt": [int(c == "wt") for c in CONDITIONS], "ko": [c == "ko" for c in CONDITIONS]},
        {"genotype": CONDITIONS, "Replicate": [n // 2 for n in range(12)]},
        {"genotype": CONDITIONS, "treatment batch": REPLICATES},
        {"genotype": CONDITIONS, "age": [8, 9, 10, 9] * 3, "RIN": range(12)},
        {"characteristics_ch1.1": each("genotype: {c}")},
    ],
)
def test_replicates_and_conditions_keep_their_roles(table, columns):
    assert outline(tc.read(table, sheet(time=TIMES, **columns))) == BOTH


def test_strains_with_replicates_of_their_own_are_conditions(table):
    strains = each("{c}{r}")
    frame = sheet(time=TIMES, strain=strains, genotype=CONDITIONS, replicate=[1, 1, 2, 2] * 3)
    assert len(set(tc.read(table, frame).conditions)) == 4


def test_the_time_may_be_pasted_into_the_group(table):
    assert outline(tc.read(table, sheet(group=each("{c}_{t}h")))) == BOTH


def test_an_sdrf_with_two_files_a_sample(table, tmp_path):
    header = ["Source Name", "Characteristics[age]", "Unit[time unit]", "Protocol REF"]
    header += ["Protocol REF", "Characteristics[sex]", "Comment[FASTQ_URI]"]
    header += ["Factor Value[genotype]", "Factor Value[time]", "Unit[time unit]"]
    rows = [
        [name, 7 + r, "week", f"P{r}", "Q", "FM"[r - 1], f"{name}_{end}.fq", c, t, "hour"]
        for name, (c, t, r) in zip(NAMES, POINTS, strict=True)
        for end in (1, 2)
    ]
    data = tc.read(table, text(tmp_path / "s.txt", [header, *rows]))
    assert (outline(data), data.time_unit) == (BOTH, "h")


def test_runs_of_one_sra_library_are_technical_repeats(table):
    frame = sheet(time=TIMES, genotype=CONDITIONS, Experiment=[f"SRX{n // 2}" for n in range(12)])
    data = tc.read(table, frame)
    assert (outline(data), set(data.experiments)) == (BOTH.replace("x2", "x1"), {"1"})


def test_an_age_in_m_is_months(table):
    data = tc.read(table, sheet(age=[f"{5 * time + 5}M" for time in TIMES], sex=CONDITIONS))
    assert (sorted(set(data.times)), data.time_unit) == ([5, 15, 45], "mo")


def test_two_columns_of_times_that_tie_go_by_the_values_with_a_warning(table, tmp_path):
    frame = sheet(hour=TIMES, day=[1, 2, 2, 3, 3, 1] * 2, genotype=CONDITIONS)
    assert outline(tc.read(table, frame)) == BOTH
    assert "from the column 'hour'" in sentences(read_with_notes(table, frame).notes, "warning")[0]
    mute = text(tmp_path / "mute.tsv", [["gene", *NAMES], ["g", *range(12)]])
    with pytest.raises(UnclearDesignError, match=r"'hour'.*'day'|'day'.*'hour'") as error:
        tc.read(mute, frame)
    assert all(error.value.draft["time"])
    assert outline(tc.read(mute, frame, time_column="Hour")) == BOTH


@pytest.mark.parametrize(
    ("given", "design"),
    [("none", POOLED), ("kind", BOTH), (["kind"], BOTH), ("kind, sex", BOTH.replace(" 0", "_F 0"))],
)
def test_the_user_names_the_conditions(table, given, design):
    frame = sheet(time=TIMES, kind=CONDITIONS, sex=["F"] * 12, treatment=REPLICATES)
    assert outline(tc.read(table, frame, condition_column=given)) == design


@pytest.mark.parametrize("option", ["time_column", "condition_column", "id_column"])
def test_a_mistyped_heading_gets_the_nearest(table, option):
    with pytest.raises(tc.InputError, match=r"no column 'genes?' to take.*Did you mean 'gene"):
        tc.read(table, sheet(time=TIMES, genet=CONDITIONS), **{option: "genes"})


def test_batches_are_kept_and_are_no_conditions(table):
    frame = sheet(time=TIMES, condition=CONDITIONS, replicate=1, Batch=each("b{r}"))
    data = tc.read(table, frame)
    assert (outline(data), data.batches.tolist()) == (BOTH, each("b{r}"))
    assert data.replicates.tolist() == each("b{r}_1")


@pytest.mark.parametrize("heading", ["donor", "Patient ID", "animal_id", "participant"])
def test_donors_label_the_replicates(table, heading):
    data = tc.read(table, sheet(time=TIMES, condition=CONDITIONS, **{heading: ANIMALS}))
    assert (outline(data), data.replicates.tolist()) == (BOTH, ANIMALS)


@pytest.mark.parametrize(
    ("numbers", "labels"),
    [([1, 2, 2, 1] * 3, ANIMALS), (REPLICATES, each("{r}")), (1, [f"{a}_1" for a in ANIMALS])],
)
def test_donors_beat_numbers_that_do_not_follow_them(table, numbers, labels):
    frame = sheet(time=TIMES, condition=CONDITIONS, replicate=numbers, donor=ANIMALS)
    assert tc.read(table, frame).replicates.tolist() == labels


def test_replicate_1_may_be_written_with_a_point(table):
    frame = sheet(time=TIMES, condition=CONDITIONS, replicate=each("{r}.0"))
    assert tc.read(table, frame).replicates.tolist() == each("{r}")


def test_a_sheet_on_its_side(table, tmp_path):
    rows = [["trait", *NAMES], ["group", *CONDITIONS], ["Time", *TIMES]]
    assert outline(tc.read(table, text(tmp_path / "s.tsv", rows))) == BOTH
    frame = sheet(time=TIMES, group=CONDITIONS).set_index("sample").T
    assert outline(tc.read(table, frame)) == BOTH


def test_a_sheet_of_a_whole_study(table):
    frame = sheet(time=TIMES, group=CONDITIONS)
    more = pd.DataFrame({"sample": ["lib12", "water"], "time": [5, None], "group": "other"})
    reading = read_with_notes(table, pd.concat([frame, more]))
    assert outline(reading.data) == BOTH
    assert "match no column were left out: 'lib12', 'water'" in sentences(reading.notes)[0]
    with pytest.raises(tc.InputError, match=r"'lib_x11' is not a column.*Did you mean 'lib11'"):
        tc.read(table, frame.replace("lib11", "lib_x11"))


@pytest.mark.parametrize(
    ("samples", "asked", "design"),
    [
        ("F|naive|0 F|flu|3 F|flu|9 M|naive|0 M|flu|3 M|flu|9", False, "F 0 3 9 x1; M 0 3 9 x1"),
        ("F||0 F|flu|3 F|flu|9 M||0 M|flu|3 M|flu|9", False, "F 0 3 9 x1; M 0 3 9 x1"),
        (
            "F|naive|0 F|flu|3 F|rsv|9 M|naive|0 M|flu|9",
            False,
            "flu_F 0 3 x1; flu_M 0 9 x1; rsv_F 0 9 x1",
        ),
        ("F|flu|0 F|flu|3 F|flu|9 F|mock|3", False, "flu 0 3 9 x1; mock 3 x1"),
        ("F|flu|0 F|flu|3 F|flu|9 F|mock|3", True, "all 0 x1; flu 3 9 x1; mock 3 x1"),
        ("F|flu|-1 F|flu|0 F|flu|9 F|mock|9", True, "all -1 0 x1; flu 9 x1; mock 9 x1"),
        (
            "F|flu|0 F|flu|3 F|mock|9 M|flu|0 M|flu|3 M|mock|9",
            True,
            "flu_F 0 3 x1; flu_M 0 3 x1; mock_F 0 9 x1; mock_M 0 9 x1",
        ),
    ],
)
def test_shared_starts(write, samples, asked, design):
    rows = [f"s{n}|{row}" for n, row in enumerate(samples.split())]
    numbers = [str(n) for n in range(len(rows))]
    table = write("t.tsv", "gene|s" + "|s".join(numbers), "g|" + "|".join(numbers))
    data = tc.read(table, write("s.tsv", "sample|sex|infection|time", *rows), shared_start=asked)
    assert outline(data) == design
    assert data.values[0].tolist() == [int(name[1]) for name in data.samples]
    assert len(set(data.samples)) == data.n_samples


def test_a_start_of_one_condition_suggests_the_option(write):
    reading = read_with_notes(write("t.tsv", "id|x_0h|x_1h|x_2h|y_1h|y_2h", "g|1|2|3|4|5"))
    assert "shared_start=" in sentences(reading.notes)[-1]


def test_a_sheet_with_zeitgeber_times_suggests_a_period(write):
    table = write("t.tsv", "gene|a|b|c|d", "g1|1|2|3|2", "g2|4|2|3|5")
    sheet = write("s.tsv", "sample|time", "a|ZT0", "b|ZT6", "c|ZT12", "d|ZT18")
    assert any("period='24h'" in note for note in sentences(read_with_notes(table, sheet).notes))


@pytest.mark.parametrize("slip", ["WT", "wt."])
def test_a_slip_in_one_label_makes_no_condition(table, slip):
    reading = read_with_notes(table, sheet(time=TIMES, genotype=[slip, *CONDITIONS[1:]]))
    assert outline(reading.data) == BOTH
    assert f"In the column 'genotype', {slip!r} was read as 'wt'." in sentences(reading.notes)
    alleles = ["AA" if condition == "wt" else "aa" for condition in CONDITIONS]
    assert tc.read(table, sheet(time=TIMES, genotype=alleles)).conditions.tolist() == alleles
