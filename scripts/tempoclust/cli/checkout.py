"""`make run`: plain Snakemake in the current folder, a target at a time, with readable progress."""

import sys
from pathlib import Path

from tempoclust.cli.supervision import run_snakemake
from tempoclust.methods.registry import METHODS

LOG = Path("logs/snakemake.log")
CLOSING = ("Report of ", "Studies left out", "Warning: ", "tempoclust: ")
LINES_SHOWN = 40


def run_targets(targets: list[str]) -> int:
    """Make each target in turn, name its reports at once, and return an exit code."""
    LOG.parent.mkdir(exist_ok=True)
    with LOG.open("w", encoding="utf-8", buffering=1) as log:
        for target in targets:
            # Only the jobs of a data set are short enough to gain by the worker.
            methods = list(METHODS) if target == "datasets" else None
            code, lines = run_snakemake([target, "--cores", "all", "--nocolor"], log, None, methods)
            if code:
                print(*lines[-LINES_SHOWN:], f"The whole log is {LOG}", sep="\n", file=sys.stderr)
                return code
            print(
                "", *(line for line in lines if line.startswith(CLOSING)), "", sep="\n", flush=True
            )
    return 0


if __name__ == "__main__":
    sys.exit(run_targets(sys.argv[1:]))
