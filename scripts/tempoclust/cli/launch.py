"""Run the packaged Snakefile in a result folder."""

import os
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from tempoclust.cli.folder import CONFIG, ResultFolder
from tempoclust.cli.progress import Progress
from tempoclust.errors import InputError, TempoclustError
from tempoclust.io.download import MIRROR_VARIABLE
from tempoclust.io.writing import write_text
from tempoclust.pipeline.home import HOME
from tempoclust.pipeline.job import BAD_INPUT_MARK

LINES_SHOWN = 25


def launch(
    folder: ResultFolder,
    config: Mapping[str, Any],
    target: str,
    cores: int | None,
    snakemake_args: Sequence[str],
) -> None:
    """The folder must be locked."""
    work = folder.work.absolute()
    write_text(yaml.safe_dump(config, sort_keys=False, allow_unicode=True), work / CONFIG)
    command = [
        *(sys.executable, "-P", "-m", "snakemake", target),
        *("--snakefile", str(HOME / "Snakefile")),
        *("--configfile", str(work / CONFIG)),
        *("--directory", str(work)),
        *("--cores", str(cores or "all")),
        *("--scheduler", "greedy"),
        *("--nolock", "--rerun-incomplete", "--nocolor"),  # Our lock needs no unlocking by hand.
        *snakemake_args,
    ]
    environment = dict(os.environ)
    if environment.get(MIRROR_VARIABLE):
        environment[MIRROR_VARIABLE] = str(Path(environment[MIRROR_VARIABLE]).absolute())

    log, lines = work / "snakemake.log", []
    with (
        log.open("w", encoding="utf-8", buffering=1) as copy,
        Progress() as progress,
        subprocess.Popen(
            command,
            stderr=subprocess.PIPE,
            env=environment,
            pass_fds=[folder.lock_descriptor],  # If we are killed, Snakemake still holds the lock.
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        assert process.stderr is not None
        try:
            for line in process.stderr:
                copy.write(line)
                lines.append(line.rstrip())
                progress.follow(lines[-1])
        except KeyboardInterrupt:
            process.terminate()
            process.communicate()
            raise
    if process.returncode:
        raise _failure(lines, log)


def _failure(lines: Sequence[str], log: Path) -> TempoclustError:
    for line in lines:
        if line.startswith(BAD_INPUT_MARK):
            return InputError(line.removeprefix(BAD_INPUT_MARK))
    if lines and ": error: " in lines[-1]:
        return InputError(f"Snakemake refused what follows '--': {lines[-1].split(': error: ')[1]}")
    causes = (
        n for n, line in enumerate(lines) if re.match(r"Traceback|\w*(Error|Exception)", line)
    )
    start = next(causes, -LINES_SHOWN)
    shown = "\n".join(lines[start:][:LINES_SHOWN])
    return TempoclustError(f"The workflow failed. Its whole log is {log}\n\n{shown}")
