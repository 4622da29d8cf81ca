"""Which files of its package a module depends on, read from the source without importing it."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

# Patterns, since parsing every module would add half a second to each start of Snakemake.
_FROM = re.compile(r"^ *from ([\w.]+) import (\([^)]*\)|.+)", re.MULTILINE)
_IMPORT = re.compile(r"^ *import ([\w.]+)", re.MULTILINE)
_FOR_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?: .*\n|\n)+", re.MULTILINE)
_DATA_BESIDE = re.compile(r'Path\(__file__\)\.with_name\("([\w.]+)"\)')
_IMPORTS_A_SIBLING = re.compile(r'import_module\(f"\{__package__\}')


def dependencies(file: Path, package: Path) -> set[Path]:
    """Return `file` and all in the folder `package` that it imports, however indirectly.

    Imports inside functions count. So do the data that a module opens by
    `Path(__file__).with_name`, and the siblings of one that imports from `__package__` by name.
    """
    reached, waiting = set(), [file]
    while waiting:
        if (path := waiting.pop()) not in reached:
            reached.add(path)
            waiting += _direct_dependencies(path, package) if path.suffix == ".py" else []
    return reached


def module_file(module: str, package: Path) -> Path:
    """Return the source of the module with this dotted name, or raise ModuleNotFoundError."""
    if (path := _find(module, package)) is None:
        raise ModuleNotFoundError(f"There is no module {module} in {package}.")
    return path


@cache
def _find(module: str, package: Path) -> Path | None:
    stem = package.parent.joinpath(*module.split("."))
    return next(filter(Path.is_file, (stem / "__init__.py", stem.with_suffix(".py"))), None)


@cache
def _direct_dependencies(file: Path, package: Path) -> list[Path]:
    source = _FOR_TYPES_ONLY.sub("", file.read_text(encoding="utf-8"))
    files = list(_imported(source, package))
    for name in _DATA_BESIDE.findall(source):
        data = file.with_name(name)
        files += filter(Path.is_file, [data, *data.rglob("*")])
    if _IMPORTS_A_SIBLING.search(source):
        files += file.parent.glob("*.py")
    parents = (folder for folder in file.parents if folder.is_relative_to(package))
    return [*files, *filter(Path.is_file, (folder / "__init__.py" for folder in parents))]


def _imported(source: str, package: Path) -> Iterator[Path]:
    for module, names in [*_FROM.findall(source), *((m, "") for m in _IMPORT.findall(source))]:
        if module.partition(".")[0] != package.name:
            continue
        yield (path := module_file(module, package))
        if path.name == "__init__.py":  # Its names may be modules.
            modules = (_find(f"{module}.{name}", package) for name in re.findall(r"\w+", names))
            yield from filter(None, modules)
