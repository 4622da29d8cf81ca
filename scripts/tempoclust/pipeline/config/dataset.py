"""A data set's block of the config, with its defaults filled in, and the files that it makes."""

import re
from collections.abc import Mapping
from dataclasses import asdict, fields
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from tempoclust.annotation.organisms.providers import find_organism
from tempoclust.errors import InputError
from tempoclust.io.checksums import checksum
from tempoclust.io.download import Download
from tempoclust.io.options import ReadOptions
from tempoclust.io.text.encoding import read_text
from tempoclust.methods.registry import METHODS, find_method
from tempoclust.pipeline.config import outputs
from tempoclust.pipeline.config.run import LEADER, Run, run_files
from tempoclust.pipeline.config.sources import checked_path
from tempoclust.pipeline.paths import HOME
from tempoclust.preprocessing.core import Options
from tempoclust.stats.period import parse_period
from tempoclust.validation import check_settings

TOY = "resources/toy/"


def like_for_like() -> dict[str, dict[str, Any]]:
    """Return the default methods: the consensus, and all others at its number of clusters."""
    return {name: {} if name == LEADER else {"n_clusters": LEADER} for name in METHODS}


class Dataset:
    """A block that has passed the schema. Relative paths are taken from `base`."""

    def __init__(self, name: str, block: Mapping[str, Any], base: Path = Path()) -> None:
        self.name = name
        self.title: str = block.get("title", name)
        self.seed: int = block.get("seed", 0)
        self.standardise: bool = block.get("standardise", True)
        self.downloads: list[Download] = []
        self._base = base

        expression = block["expression"]
        listed = expression if isinstance(expression, list) else [expression]
        self.expression = [self._file(entry) for entry in listed]
        self.samples = self._file(block["samples"]) if "samples" in block else None
        self.keep_samples = _texts(block.get("keep_samples"))
        self.tx2gene = self._file(block["tx2gene"]) if "tx2gene" in block else None
        self.read_options = {f.name: block[f.name] for f in fields(ReadOptions) if f.name in block}
        self.read_options |= {"tx2gene": self.tx2gene} if self.tx2gene else {}
        genes = block.get("keep_genes")
        self.gene_list = self._file(genes) if isinstance(genes, str | dict) else None
        self.keep_genes = _texts(genes) if isinstance(genes, list) else None
        sets = block.get("annotations", [])
        self.annotations = list(map(self._file, sets if isinstance(sets, list) else [sets]))
        self.organism = find_organism(str(block["organism"])).name if "organism" in block else None
        self.reference = str(block["reference"]) if "reference" in block else None
        self.mark = _texts(block.get("mark"))
        self.ontology = self._file(block["ontology"]) if "ontology" in block else None
        self.background: str = block.get("background", "expressed")
        if self.ontology and not self.annotations:
            raise InputError(f"{self.ontology}: an ontology needs annotations. Give them too.")
        options = {f.name: block[f.name] for f in fields(Options) if f.name in block}
        is_file = isinstance(options.get("control_genes"), str | dict)
        self.control_list = self._file(options.pop("control_genes")) if is_file else None
        self.options = Options(**options)

        self.period = self.options.period
        if self.period is not None:
            parse_period(self.period)

        self.runs: dict[str, Run] = {}
        for method, settings in block.get("methods", like_for_like()).items():
            self.runs.update({run.name: run for run in self._grid(method, settings or {})})
        for run in self.runs.values():
            if run.follows_consensus and (run.method == LEADER or LEADER not in self.first_runs):
                raise InputError(
                    f"config, at datasets.{name}.methods.{run.method}: `n_clusters: {LEADER}` "
                    f"takes the number that {LEADER} finds. Add that method, and let it choose."
                )

    @cached_property
    def table_checksums(self) -> dict[str, str]:
        """The sha256 of each table. Reruns follow these, as an edit can keep an old date."""
        lists = (self.gene_list, self.control_list)
        return self._checksums(*self.expression, self.samples, self.tx2gene, *lists)

    @cached_property
    def annotation_checksums(self) -> dict[str, str]:
        """The sha256 of each file of gene sets."""
        return self._checksums(*self.annotations, self.ontology)

    @property
    def checksums(self) -> dict[str, str]:
        """The sha256 of every input."""
        return self.table_checksums | self.annotation_checksums

    @property
    def inputs(self) -> list[str]:
        """The path of every input."""
        return list(self.checksums)

    @property
    def enrichment(self) -> dict[str, Any]:
        """The settings of the enrichment, or none without gene sets."""
        if not self.annotations and not self.organism:
            return {}
        files = self.annotations[0] if len(self.annotations) == 1 else self.annotations or None
        others = {name: getattr(self, name) for name in ("ontology", "background", "organism")}
        return {"annotations": files, **others}

    @property
    def testing(self) -> dict[str, Any]:
        """The settings of the tests between conditions, and of rhythms."""
        limits = {"fdr": self.options.fdr, "min_fold": self.options.min_fold}
        return {"reference": self.reference, "seed": self.seed, **limits}

    @property
    def presentation(self) -> dict[str, Any]:
        """Those of `settings` that the overview reads."""
        keys = ("reference", "mark", "period", "annotations", "organism")
        return {"methods": list(self.runs), **{key: self.settings.get(key) for key in keys}}

    @property
    def first_runs(self) -> dict[str, Run]:
        """By method, the run that fills its plain paths."""
        runs: dict[str, Run] = {}
        for run in self.runs.values():
            runs.setdefault(run.method, run)
        return runs

    @property
    def reading(self) -> dict[str, Any]:
        """All that decides the normalised values."""
        return {
            "expression": self.expression,
            "samples": self.samples,
            "keep_samples": self.keep_samples,
            **self.read_options,
            "keep_genes": self.gene_list or self.keep_genes,
            "options": asdict(self.options)
            | {"control_genes": self.control_list or self.options.control_genes},
        }

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides the results, for provenance.json."""
        reading = self.reading
        options = reading.pop("options")
        runs = {name: run.settings for name, run in self.runs.items()}
        return {
            "title": self.title,
            **reading,
            **options,
            "standardise": self.standardise,
            **self.enrichment,
            "methods": runs,
            "reference": self.reference,
            "mark": self.mark,
        }

    @property
    def figures(self) -> list[str]:
        """The names of the figures."""
        return [*outputs.FIGURES, *(name for name in self.first_runs if METHODS[name].figure)]

    @property
    def files(self) -> list[str]:
        """Every file, within the result folder, with the report last."""
        runs = self.runs | self.first_runs
        return [
            *(
                f"methods/{folder}/{file}"
                for folder, run in runs.items()
                for file in run_files(run.method)
            ),
            *(
                f"figures/{name}.{ending}"
                for name in self.figures
                for ending in outputs.FIGURE_FORMATS
            ),
            *outputs.OVERVIEW_FILES,
            *outputs.DIFFERENCE_FILES.values(),
            *outputs.DIFFERENCE_FIGURES,
            *([*outputs.RHYTHM_FILES.values(), *outputs.RHYTHM_FIGURES] if self.period else ()),
            *(outputs.ENRICHMENT_FILES.values() if self.enrichment else ()),
            *outputs.TOP_FILES,
        ]

    def _checksums(self, *paths: str | None) -> dict[str, str]:
        known = {checked_path(download): download.sha256 for download in self.downloads}
        return {path: known.get(path) or checksum(path) for path in paths if path}

    def _file(self, entry: str | Mapping[str, str]) -> str:
        if isinstance(entry, str):
            path = self._base / Path(entry).expanduser()
            if "://" in entry:
                raise InputError(
                    f"config, at datasets.{self.name}: {entry} needs a checksum. "
                    "Write it as {url: ..., sha256: ...}."
                )
            if not path.exists() and entry.startswith(TOY) and (HOME / entry).exists():
                path = HOME / entry  # So the default config works wherever it is copied.
            if not path.is_file():
                read_text(path)  # It words the error.
            return str(path)
        file_name = Path(unquote(urlsplit(entry["url"]).path)).name
        sha256 = entry["sha256"].lower()
        name = f"{sha256[:12]}-{_plain_name(file_name)}"
        self.downloads.append(Download(name, entry["url"], sha256, file_name))
        return checked_path(self.downloads[-1])

    def _grid(self, name: str, block: Mapping[str, Any]) -> list[Run]:
        fixed = {"random_state": self.seed, **block}
        grid = fixed.pop("grid", {})
        points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
        try:
            method = find_method(name)
            if "n_jobs" in fixed | grid:
                raise InputError("The workflow sets n_jobs from --cores. Remove it.")
            if twice := set(grid) & set(block):
                raise InputError(f"{twice.pop()} is both a setting and in the grid. Remove one.")
            for point in points:
                settings = fixed | point
                waits = {"n_clusters": None} if settings.get("n_clusters") == LEADER else {}
                check_settings(method.estimator, settings | waits)
        except InputError as error:
            raise InputError(f"config, at datasets.{self.name}.methods.{name}: {error}") from error
        standardised = method.standardised and self.standardise
        return [Run(name, _folder_name(point), fixed | point, standardised) for point in points]


def _texts(entries: list[Any] | None) -> list[str] | None:
    return None if entries is None else [str(entry) for entry in entries]


def _folder_name(point: Mapping[str, Any]) -> str:
    def spelled(value: Any) -> str:
        if isinstance(value, list):
            return "+".join(map(spelled, value))
        return "null" if value is None else _plain_name(str(value).lower())

    return ",".join(f"{name}={spelled(value)}" for name, value in point.items())


def _plain_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9._-]", "_", text)
