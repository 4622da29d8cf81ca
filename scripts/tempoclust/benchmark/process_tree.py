"""The wall time of a command, and the most memory that all of its processes hold at once."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from tempoclust.errors import TempoclustError
from tempoclust.pipeline.paths import PACKAGE

SECONDS_BETWEEN_LOOKS = 0.2


def measure_command(
    command: Sequence[object], with_memory: bool = False
) -> tuple[float, float | None]:
    """Run a command, and return its seconds and, if asked on Linux, its peak in MB.

    The memory is the sum of proportional set sizes, in which a shared page counts once.
    """
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    start, peak = time.perf_counter(), 0.0
    with tempfile.TemporaryFile("w+") as log:
        with subprocess.Popen(
            list(map(str, command)), stdout=log, stderr=log, env=environment, start_new_session=True
        ) as process:
            while with_memory and process.poll() is None:
                peak = max(peak, _session_mb(process.pid))
                time.sleep(SECONDS_BETWEEN_LOOKS)
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            raise TempoclustError(f"{' '.join(map(str, command))} failed:\n{log.read()}")
    return seconds, peak or None


def _session_mb(session: int) -> float:
    total = 0
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # It has ended since.
            if os.getsid(int(folder.name)) == session:
                pss = re.search(r"^Pss: +(\d+)", (folder / "smaps_rollup").read_text(), re.M)
                total += int(pss[1]) if pss else 0
    return total / 1024
