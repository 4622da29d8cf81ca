"""The cores that Snakemake has, and a job's share of them."""

import os
from typing import Any

MOST_THREADS = 8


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
