"""What `make run` starts."""

import shutil
import subprocess
import sys

import yaml

from support.running import ROOT, TOY, execute


def checkout(folder, **block):
    (folder / "Snakefile").write_text(f"include: {str(ROOT / 'Snakefile')!r}\n")
    (folder / "config").mkdir()
    block = {"expression": str(TOY / "expression.tsv"), "methods": {"consensus": {}}} | block
    (folder / "config/config.yaml").write_text(yaml.safe_dump({"datasets": {"toy": block}}))
    return sys.executable, "-m", "tempoclust.cli.checkout", "datasets"


def test_it_shows_progress_names_the_report_and_keeps_the_log_aside(tmp_path):
    done = execute(*checkout(tmp_path), cwd=tmp_path)
    assert "Report of toy: results/toy/report.html" in done.stdout
    assert (tmp_path / "results/toy/report.html").exists()
    assert all(line.startswith("[") for line in done.stderr.splitlines())
    assert "Finished jobid" in (tmp_path / "logs/snakemake.log").read_text()


def test_a_failure_is_shown_with_its_code(tmp_path):
    done = execute(*checkout(tmp_path, expression="lost.tsv"), cwd=tmp_path, code=2)
    assert "lost.tsv" in done.stderr


def test_after_a_kill_it_names_the_remedy_which_works(tmp_path):
    command = checkout(tmp_path)
    shutil.copytree(ROOT / "profiles", tmp_path / "profiles")
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert any("Normalising" in line for line in process.stderr)
        process.kill()
    assert "snakemake --unlock`, then `make run`" in execute(*command, cwd=tmp_path, code=1).stderr
    execute(sys.executable, "-m", "snakemake", "--unlock", cwd=tmp_path)
    assert "Report of toy" in execute(*command, cwd=tmp_path).stdout
