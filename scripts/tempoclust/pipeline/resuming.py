"""Let plain Snakemake carry on after a kill, without --unlock."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path
from typing import Any


def carry_on(workflow: Any) -> None:
    """Snakemake's locks are files, which outlive a kill.

    Each of our runs also shares a lock of the system's, which does not. So if we can have that one
    alone, Snakemake's are stale.
    """
    if not workflow.is_main_process:
        return
    with suppress(OSError):  # Without such locks, Snakemake's own advice applies.
        Path(".snakemake").mkdir(exist_ok=True)
        alive = os.open(".snakemake/alive", os.O_CREAT | os.O_RDWR, 0o666)  # Open until we end.
        with suppress(BlockingIOError):
            fcntl.flock(alive, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for stale in Path(".snakemake/locks").glob("*.lock"):
                stale.unlink()
        fcntl.flock(alive, fcntl.LOCK_SH)
