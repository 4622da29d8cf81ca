"""`make run`: plain Snakemake in the current folder, a target at a time, with readable progress."""

import sys
from pathlib import Path

from tempoclust.cli.supervision import run_snakemake
from tempoclust.methods.registry import METHODS
from tempoclust.pipeline.snakemake_compat.log_lines import LOG_LOCKED

LOG = Path("logs/snakemake.log")
CLOSING = ("Report of ", "Studies left out", "Warning: ", "tempoclust: ")
LINES_SHOWN = 40
LOCKED = (
    "Another run is using this folder, or one was killed. If none is running, give "
    "`.venv/bin/snakemake --unlock`, then `make run` again."
)


def run_targets(targets: list[str]) -> int:
    """Make each target in turn, name its reports at once, and return an exit code."""
    LOG.parent.mkdir(exist_ok=True)
    with LOG.open("w", encoding="utf-8", buffering=1) as log:
        for target in targets:
            # Only the jobs of a data set are short enough to gain by the worker.
            methods = list(METHODS) if target == "datasets" else None
            code, lines = run_snakemake([target, "--cores", "all", "--nocolor"], log, None, methods)
            if code:
                shown = [LOCKED] if any(map(LOG_LOCKED.search, lines)) else lines[-LINES_SHOWN:]
                print(*shown, f"The whole log is {LOG}", sep="\n", file=sys.stderr)
                return code
            print(
                "", *(line for line in lines if line.startswith(CLOSING)), "", sep="\n", flush=True
            )
    return 0


if __name__ == "__main__":
    sys.exit(run_targets(sys.argv[1:]))
