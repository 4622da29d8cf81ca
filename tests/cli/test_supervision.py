"""Snakemake's process, on small workflows of its own."""

import io

from tempoclust.cli.supervision import run_snakemake

INTERRUPTED = """
import os, signal, sys, time

def interrupt(wildcards):
    try:
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(1)
    except KeyboardInterrupt:
        pass  # As Snakemake's logger does.
    try:
        time.sleep(20)
    except KeyboardInterrupt:
        time.sleep(1)  # As when it cancels jobs.
        print("cancelled", file=sys.stderr)
        raise
    print("went on", file=sys.stderr)
    return []

rule first:
    input: interrupt
    output: touch("made")
"""


def test_an_interrupt_is_repeated_until_it_is_acted_on_and_no_longer(tmp_path):
    (tmp_path / "Snakefile").write_text(INTERRUPTED)
    arguments = ["-c1", "--snakefile", str(tmp_path / "Snakefile"), "--directory", str(tmp_path)]
    code, lines = run_snakemake(arguments, io.StringIO())
    assert code != 0
    assert "cancelled" in lines
    assert "went on" not in lines
    assert not (tmp_path / "made").exists()
