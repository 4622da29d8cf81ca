"""The warnings of a data set's report, as lines for the terminal. It imports nothing heavy."""

import json
from pathlib import Path

from tempoclust.pipeline.config.dataset import Dataset


def result_warnings(folder: Path, dataset: Dataset) -> list[str]:
    """Return the warnings on the data, the samples and the gene sets of a result folder."""
    if not (folder / "preparation.json").exists():
        return []
    preparation = json.loads((folder / "preparation.json").read_text(encoding="utf-8"))
    lines = [f"Warning: {warning}" for warning in preparation["warnings"]]
    flags = preparation["sample_checks"]["flags"]  # The last warning sums these up.
    lines += [f"  {flag['sample']} ({flag['problem']}): {flag['reason']}" for flag in flags]
    for name in ("differences.json", "rhythms.json"):
        if name in dataset.files and (record := folder / name).exists():
            texts = json.loads(record.read_text(encoding="utf-8"))["warnings"]
            lines += [f"Warning: {text}" for text in texts if f"Warning: {text}" not in lines]
    if dataset.has_gene_sets and (enrichment := folder / "enrichment.json").exists():
        warning = json.loads(enrichment.read_text(encoding="utf-8"))["warning"]
        lines += [f"Warning: {warning}"] if warning else []
    return lines
