"""Random designs under random conventions are read right or refused, and never misread.

TEMPOCLUST_FUZZ=N runs N times as many.
"""

import os
import random
from typing import NamedTuple

import pytest

import tempoclust as tc
from support.planted import groups, planted_table
from support.saving import text

ROUNDS = 150 * int(os.environ.get("TEMPOCLUST_FUZZ", "1"))
CONDITIONS = [
    [""],
    ["liver"],
    ["wt", "ko"],
    ["Col0", "brm"],
    ["mock", "LPS", "IFNg"],
    ["H1", "H9"],
    ["IL2", "IL7", "IL15"],
    ["25C", "37C"],
    ["F", "M"],
    ["drugA", "drugB"],
    ["sh1", "sh2"],
]
TIMES = [
    [0, 2, 8],
    [0, 1, 2, 3],
    [1, 2, 3, 4],
    [0, 0.5, 1, 4, 24],
    [5, 15, 30, 60],
    [2, 4, 6, 8, 10],
]
TIME_WORDS = ["{}h", "{}hr", "{}min", "T{}", "ZT{}", "day{}", "D{}", "{}dpi", "{}", "{} h"]
REPLICATE_WORDS = [
    "r{r}",
    "Rep{r}",
    "{r}",
    "{letter}",
    "donor{r}",
    "Donor {letter}",
    "m{animal}",
    "P{r}",
]
TIME_HEADINGS = [
    *("time", "Time point", "hour", "treatment_time", "Stim.time", "t.decay", "time_point:ch1"),
    *("Characteristics[time]", "Factor Value[time]", "Sample Characteristic[time]", "harvest day"),
]


class Sample(NamedTuple):
    condition: str
    time: float
    replicate: int
    animal: int  # Its own in each condition.


def random_design(chance):
    conditions, times = chance.choice(CONDITIONS), chance.choice(TIMES)
    n_replicates = chance.choice([1, 2, 2, 3, 4])
    samples = [
        Sample(condition, time, r + 1, c * n_replicates + r + 1)
        for c, condition in enumerate(conditions)
        for time in times
        for r in range(n_replicates)
    ]
    if n_replicates > 1 and chance.random() < 0.3:
        samples.remove(chance.choice(samples))
    if chance.random() < 0.5:
        chance.shuffle(samples)
    return samples


def random_names(samples, chance):
    joint, time_word = chance.choice("__-. "), chance.choice(TIME_WORDS)
    replicate_word = chance.choice(REPLICATE_WORDS)
    if max(sample.replicate for sample in samples) == 1:
        replicate_word = ""
    order = chance.choice(["ctr", "ctr", "crt", "tcr", "rct"])
    style = chance.choice(["plain"] * 4 + ["glued", "copies", "folders"])
    style = (
        "plain"
        if style == "glued" and not all(s.condition[-1:].islower() for s in samples)
        else style
    )
    front = chance.choice(["", "", "", "S{n}_", "RIB00{serial}_", "{n:02}_", "{serial}_", "exp_"])
    ending = chance.choice(["", "", "", ".bam", ".raw", "_counts", "_S{n}", ".mzML", "_liver"])
    if joint == "." and not (time_word[-1].isalpha() and order == "ctr"):
        joint = "_"  # Else 2.1 could be anything.
    serials, names = chance.sample(range(1000, 9999), len(samples)), []
    for n, (sample, serial) in enumerate(zip(samples, serials, strict=True), start=1):
        r, letter = sample.replicate, "ABCD"[sample.replicate - 1]
        words = {
            "c": sample.condition,
            "t": time_word.format(sample.time),
            "r": replicate_word.format(r=r, letter=letter, animal=sample.animal),
        }
        if style == "glued" and replicate_word:
            words |= {"c": f"{sample.condition}{r}", "r": ""}
        parts = [words[role] for role in order if words[role]]
        name = f"{front}{joint.join(parts)}{ending}".format(n=n, serial=serial)
        if style == "copies":
            name = joint.join(filter(None, [words["c"], words["t"]])) + (f".{r - 1}" * (r > 1))
        elif style == "folders":
            name = "/".join(["/data/run7", *parts]) + ".bam"
        names.append(name)
    return names


def random_sheet(samples, names, chance, has_levels):
    unit = chance.choice(["", "h", " min"])
    columns = {
        chance.choice(["sample", "Run", "Source Name", "library"]): names,
        chance.choice(TIME_HEADINGS): [f"{sample.time}{unit}" for sample in samples],
    }
    conditions = [sample.condition or "wt" for sample in samples]
    style = chance.choice(["condition", "genotype", "genotype", "flags", "pasted", "unknown"])
    if style == "unknown" and (has_levels or len(samples) < 2 * len({s[:2] for s in samples})):
        style = "condition"  # Under an unknown heading, only plain replicates can show a factor.
    if style == "flags" and len(set(conditions)) > 1:
        columns |= {name: [int(c == name) for c in conditions] for name in sorted({*conditions})}
    elif style == "pasted":
        columns["group"] = [f"{c}_{s.time}h" for c, s in zip(conditions, samples, strict=True)]
    else:
        columns[{"unknown": "soil", "flags": "treatment"}.get(style, style)] = conditions
    extras = {
        "replicate": [sample.replicate for sample in samples],
        "donor_id": [f"HV{sample.replicate * 7}" for sample in samples],
        "batch": [f"b{sample.replicate % 2}" for sample in samples],
        "age": [chance.choice([8, 9, 10]) for _ in samples],
        "RIN": [round(chance.uniform(7, 10), 1) for _ in samples],
        "operator": [chance.choice(["Ann", "Bo"]) for _ in samples],
    }
    columns |= {name: cells for name, cells in extras.items() if chance.random() < 0.4}
    if style == "genotype" and len(set(conditions)) > 1 and chance.random() < 0.4:
        columns["strain"] = [f"Y{10 + sample.animal}" for sample in samples]
    elif style == "genotype" and "replicate" in columns and chance.random() < 0.4:
        columns["group"] = [f"{c}_{s.replicate}" for c, s in zip(conditions, samples, strict=True)]
    first, *others = ([heading, *cells] for heading, cells in columns.items())
    chance.shuffle(others)
    if chance.random() < 0.15:
        return [first, *others]  # On its side.
    rows = list(zip(first, *others, strict=True))
    return rows + [("elsewhere", *rows[-1][1:])] * (chance.random() < 0.2)


@pytest.mark.parametrize(("with_sheet", "least_read"), [(False, 0.8), (True, 0.85)])
def test_a_design_is_read_right_or_refused(tmp_path, with_sheet, least_read):
    misread, n_read = [], 0
    for seed in range(ROUNDS):
        chance = random.Random(f"{with_sheet} {seed}")
        samples = random_design(chance)
        conditions, times = [s.condition for s in samples], [s.time for s in samples]
        names, sheet = [f"lib{n}" for n in range(len(samples))], None
        if with_sheet:
            sheet = text(
                tmp_path / "s.tsv", rows := random_sheet(samples, names, chance, seed % 4 == 0)
            )
        else:
            rows = names = random_names(samples, chance)
        series = [sample.animal for sample in samples] if seed % 4 == 0 else None
        table = planted_table(
            tmp_path / "t.tsv", names, conditions, times, seed=seed, series=series
        )
        try:
            data = tc.read(table, sheet)
        except (tc.InputError, UserWarning):  # Neither is silent.
            continue
        n_read += 1
        if (data.times.tolist(), groups(data.conditions)) != (times, groups(conditions)):
            misread.append((seed, rows[:4], sorted(set(data.conditions.tolist()))))
    assert not misread
    assert n_read >= least_read * ROUNDS
