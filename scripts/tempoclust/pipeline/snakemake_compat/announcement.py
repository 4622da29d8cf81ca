"""What a run says last, such as where its report is."""

import atexit
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any


def announce_at_exit(
    workflow: Any, lines_by_target: Callable[[], Mapping[str, Sequence[str]]]
) -> None:
    """Print a target rule's lines once all of its jobs are done.

    Snakemake's `onsuccess` would stay silent when there was nothing to do.
    """
    directory = Path.cwd()

    def announce() -> None:
        os.chdir(directory)  # Under --directory, Snakemake has gone back by now.
        dag = workflow.dag
        if dag is None or not workflow.is_main_process or any(True for _ in dag.needrun_jobs()):
            return
        for job in dag.targetjobs:
            if all(Path(file).exists() for file in job.input):
                for line in lines_by_target().get(job.rule.name, ()):
                    print(line, file=sys.stderr)

    atexit.register(announce)
