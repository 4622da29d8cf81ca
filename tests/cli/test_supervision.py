"""Snakemake's process, on small workflows of its own."""

import io

from tempoclust.cli.supervision import run_snakemake

INTERRUPTED = """
import os, signal, sys

def interrupt(wildcards):
    os.kill(os.getpid(), signal.SIGINT)
    print("went on", file=sys.stderr)
    return []

rule first:
    input: interrupt
    output: touch("made")
"""


def test_an_interrupt_is_not_put_off_inside_snakemakes_event_loop(tmp_path):
    (tmp_path / "Snakefile").write_text(INTERRUPTED)
    arguments = ["-c1", "--snakefile", str(tmp_path / "Snakefile"), "--directory", str(tmp_path)]
    code, lines = run_snakemake(arguments, io.StringIO())
    assert code != 0
    assert "Building DAG of jobs..." in lines
    assert "went on" not in lines
    assert not (tmp_path / "made").exists()
