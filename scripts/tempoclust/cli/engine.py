"""Snakemake, started early: it imports while the command checks the input, then gets orders."""

import json
import os
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module

from tempoclust.pipeline.garbage_collection import collect_rarely

NEEDED_LATER = (
    *("snakemake.workflow", "snakemake.report.html_reporter", "smart_open", "nbformat"),
    *("tempoclust.pipeline.config.loader", "tempoclust.papers.registry"),
)

if __name__ == "__main__":
    collect_rarely()
    from snakemake.cli import main

    for module in NEEDED_LATER:
        with suppress(ImportError):  # Snakemake will say so if it needs it.
            import_module(module)
    if line := sys.stdin.readline():  # Else the command has ended.
        orders = json.loads(line)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.setpgid(0, orders["group"])
        # In place of Python's own handler asyncio would put one that can lose an interrupt.
        signal.signal(signal.SIGINT, lambda *details: signal.default_int_handler(*details))
        os.environ.update(orders["environment"])
        sys.argv[1:] = orders["arguments"]
        try:
            main()
        finally:  # Python would wait a second for the timers of Snakemake's rate limit.
            for thread in threading.enumerate():
                if isinstance(thread, threading.Timer):
                    thread.cancel()
