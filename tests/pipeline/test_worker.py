"""Real interpreters, handing their scripts to a real worker."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pytest

from support.running import TOY, contents

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the worker needs Linux")

SERVE = """
import json, sys
from tempoclust.pipeline.worker import listen, serve
listener, environment = listen()
print(json.dumps(environment), flush=True)
serve(listener, json.loads(sys.argv[1]))
"""
WHERE = """
import os, sys
print("worker" if "tempoclust.pipeline.worker" in sys.modules else "alone", os.environ["MINE"])
print(*sorted({"first", "second"} & set(sys.modules)), file=sys.stderr, end="")
"""


@contextmanager
def worker(folder, *stages):
    """Yield a function that runs a script as Snakemake would."""
    command = [sys.executable, "-c", SERVE, json.dumps(stages)]
    options = {"cwd": folder, "stdout": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen(command, **options) as server:
        to_worker = json.loads(server.stdout.readline())

        def job(code, **changes):
            (folder / "job.py").write_text(code)
            environment = os.environ | to_worker | {"MINE": "mine"} | changes
            return subprocess.run(
                [sys.executable, "job.py"],
                cwd=folder,
                env=environment,
                capture_output=True,
                text=True,
                timeout=120,
            )

        job.environment = to_worker
        try:
            yield job
        finally:
            os.killpg(server.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("ending", "code", "said"),
    [
        ("", 0, ""),
        ("sys.exit()", 0, ""),
        ("sys.exit(2)", 2, ""),
        ("sys.exit('Why')", 1, "Why"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("sys.stdout.flush(); os.kill(os.getpid(), 9)", 1, "was killed"),
    ],
)
def test_a_job_ends_as_its_script_does(tmp_path, ending, code, said):
    with worker(tmp_path) as job:
        done = job(WHERE + ending)
        assert (done.returncode, done.stdout) == (code, "worker mine\n")
        assert said in done.stderr
        assert job(WHERE).stdout == "worker mine\n"


def test_no_job_waits_for_a_stage_and_later_jobs_have_it(tmp_path):
    (tmp_path / "first.py").write_text(
        "import os, time\ndef wait():\n    while not os.path.exists('go'): time.sleep(0.01)"
    )
    (tmp_path / "second.py").touch()
    with worker(tmp_path, ["first:wait", "no_such_module"], ["second"]) as job:
        assert job(WHERE).stderr == ""
        (tmp_path / "go").touch()
        deadline = time.monotonic() + 60
        while (done := job(WHERE)).stderr != "first second" and time.monotonic() < deadline:
            assert done.stdout == "worker mine\n"
        assert done.stderr == "first second"


def test_a_stage_that_dies_leaves_the_worker_serving(tmp_path):
    (tmp_path / "first.py").write_text("import os; os.kill(os.getpid(), 9)")
    with worker(tmp_path, ["first"], ["second"]) as job:
        assert [job(WHERE).stdout for _ in range(5)] == ["worker mine\n"] * 5


def test_without_its_worker_a_job_runs_itself_after_the_systems_startup(tmp_path):
    (tmp_path / "system").mkdir()
    (tmp_path / "system/sitecustomize.py").write_text("print('customised')")
    with worker(tmp_path) as job:
        name, prefix = job.environment["TEMPOCLUST_SOCKET"].split(" ", 1)
        path = f"{job.environment['PYTHONPATH']}:{tmp_path / 'system'}"
        for address in (f"{name} /another/environment", f"{name}-gone {prefix}"):
            done = job(WHERE, TEMPOCLUST_SOCKET=address, PYTHONPATH=path)
            assert (done.stdout, done.stderr) == ("customised\nalone mine\n", "")
        (tmp_path / "system/sitecustomize.py").write_text("import no_such_module")
        assert "no_such_module" in job(WHERE, TEMPOCLUST_SOCKET=address, PYTHONPATH=path).stderr


def run_and_count_workers(folder):
    """A worker is a fork of the command, so it has the same command line."""
    command = [sys.executable, "-m", "tempoclust.cli", "run", str(TOY / "expression.tsv")]
    command += ["--methods", "kmeans", "--k", "3", "--cores", "2", "-o", str(folder)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any("Normalising" in line for line in process.stderr)
        lines = [other.info["cmdline"] for other in psutil.process_iter(["cmdline"])]
        said = process.stderr.read()
    assert process.returncode == 0, said
    return lines.count(command) - 1


def test_switched_off_no_worker_starts_and_the_results_are_the_same(tmp_path, monkeypatch):
    monkeypatch.delenv("TEMPOCLUST_WORKER", raising=False)
    assert run_and_count_workers(tmp_path / "on") > 0
    monkeypatch.setenv("TEMPOCLUST_WORKER", "0")
    assert run_and_count_workers(tmp_path / "off") == 0
    assert contents(tmp_path / "off") == contents(tmp_path / "on")
