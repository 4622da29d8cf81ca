"""One call of the workflow: as a module or not, its targets, its cores, and what it says last."""

import atexit
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

MOST_THREADS = 8


def owns_default_target(workflow: Any) -> bool:
    """Return False in a module whose user has a rule already. Ask before our first rule."""
    return workflow.modifier.namespace is None or workflow.default_target is None


def has_prefix(workflow: Any) -> bool:
    """Return whether we are a module with `prefix:`."""
    return bool(workflow.modifier.path_modifier.prefix)


def requested_targets(workflow: Any) -> list[str]:
    """Return the targets on the command line. They are not known until the jobs are planned."""
    settings = workflow.dag_settings
    return [] if settings is None else [str(target) for target in settings.targets]


def all_cores(workflow: Any) -> int:
    """Return --cores, or 1 for a command that runs no job and so needs none, such as --unlock."""
    return workflow.resource_settings.cores or 1


def threads_for(workflow: Any, side_by_side: int = 1) -> int:
    """Return a job's threads. Jobs side by side use cores better, so on one machine they share."""
    if workflow.remote_exec and "SLURM_CPUS_PER_TASK" in os.environ:
        # Here Snakemake plans the job again, and would count all of the node's cores.
        return int(os.environ["SLURM_CPUS_PER_TASK"])
    cores = workflow.resource_settings.cores or MOST_THREADS
    share = cores if workflow.non_local_exec else cores // side_by_side
    return max(1, min(share, MOST_THREADS))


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
