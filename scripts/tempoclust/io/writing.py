"""Write files whole or not at all."""

import hashlib
import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block ends well."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(text: str, path: str | Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_table(table: "pd.DataFrame", path: str | Path, digits: int | None = 10) -> None:
    """Tab-separated, with empty cells for gaps. `digits=None` keeps every bit of a number."""
    float_format = None if digits is None else f"%.{digits}g"
    with replacing(path) as scratch:
        table.to_csv(scratch, sep="\t", index=False, float_format=float_format, lineterminator="\n")


def write_json(content: Any, path: str | Path) -> None:
    write_text(json.dumps(_plain(content), indent=2, ensure_ascii=False) + "\n", path)


def checksum(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _plain(content: Any) -> Any:
    """Lists for arrays, and null for NaN, which JSON does not have."""
    if hasattr(content, "tolist"):
        content = content.tolist()
    if isinstance(content, dict):
        return {key: _plain(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_plain(value) for value in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
