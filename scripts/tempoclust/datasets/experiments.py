"""Published time courses from their authors' files, on which the benchmark compares methods."""

from pathlib import Path

import pandas as pd

from tempoclust.datasets.r_data import read_rda
from tempoclust.io.reader import read
from tempoclust.timecourse import TimeCourse


def load_t_cells(counts: Path, samples: Path) -> TimeCourse:
    """Return Rade et al. (2023): T cells of four donors. Time 0 counts as activated."""
    table = read_rda(counts, "Count.Matrix")
    sheet = read_rda(samples, "metadata").loc[table.columns].astype(str)
    conditions = ["control" if name == "ctr" else "activated" for name in sheet["Condition"]]
    times = sheet["Timepoint"].astype(float)
    return TimeCourse(
        table, times, table.index, sheet["Replicates"], conditions, time_unit="h", kind="counts"
    )


def load_clock_knockouts(wt: Path, bmal1_ko: Path, per_dko: Path) -> TimeCourse:
    """Return Aviram et al. (2021): mouse livers, with the genes that every genotype's file has."""
    genotypes = {"wt": wt, "bmal1_ko": bmal1_ko, "per_dko": per_dko}
    tables = {name: pd.read_csv(path, index_col=0) for name, path in genotypes.items()}
    unique = [table[~table.index.duplicated(keep=False)] for table in tables.values()]
    table = pd.concat(unique, axis=1, join="inner")
    design = table.columns.str.extract(r"CT(?P<hour>\d+)_(?P<mouse>[A-Z])")
    conditions = [name for name, part in tables.items() for _ in part.columns]
    times = design["hour"].astype(float)
    return TimeCourse(
        table, times, table.index, design["mouse"], conditions, time_unit="h", kind="counts"
    )


def load_circadian_liver(expression: Path) -> TimeCourse:
    """Return Zhang et al. (2014): mouse liver every two hours, on a log scale."""
    table = read_rda(expression, "zhang2014")
    times = table.columns.str.removeprefix("ZT").astype(float)
    return TimeCourse(table, times, table.index, time_unit="h", kind="log")


def load_fly_immunity(counts: Path, samples: Path) -> TimeCourse:
    """Return Schlamp et al. (2021): flies for five days after an immune challenge."""
    table = pd.read_csv(counts, index_col=0)
    sheet = pd.read_csv(samples, index_col="sample_ID").loc[table.columns]
    return TimeCourse(
        table, sheet["hours"], table.index, sheet["replicate"], time_unit="h", kind="counts"
    )


def load_ume6_depletion(expression: Path) -> TimeCourse:
    """Return either series of GSE226769: yeast with and without Ume6, as TPM summed by ORF."""
    table = pd.read_csv(expression, index_col=0).filter(regex="HR|min")  # Others have no time.
    table = table.groupby(table.index.str.extract(r"Name=([^|]+)", expand=False)).sum()
    names = table.columns
    times = names.str.extract(r"(-?[\d.]+)(?:HR|min)", expand=False).astype(float)
    replicates = names.str.extract(r"Rep(?:licate_)?(\d)", expand=False)
    conditions = ["depleted" if "LexO" in name else "control" for name in names]
    unit = "h" if names[0].endswith("HR") else "min"
    return TimeCourse(
        table, times, table.index, replicates, conditions, time_unit=unit, kind="linear"
    )


def load_fission_yeast(counts: Path, samples: Path) -> TimeCourse:
    """Return Leong et al. (2014): two strains of fission yeast under stress."""
    return read(counts, samples=samples)


def load_fly_embryos(expression: Path, samples: Path) -> TimeCourse:
    """Return Kalinka et al. (2010): fly embryos, on a log scale and not z-scored."""
    table = pd.read_csv(expression, header=None, index_col=0, dtype={0: str}, na_filter=False)
    sheet = pd.read_csv(samples, names=["replicate", "hour"])
    return TimeCourse(
        table, sheet["hour"], table.index, sheet["replicate"], time_unit="h", kind="log"
    )
