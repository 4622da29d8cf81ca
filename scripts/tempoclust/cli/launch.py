"""Run the packaged Snakefile in a result folder."""

import json
import os
import re
import signal
import stat
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from tempoclust.cli.progress import Progress
from tempoclust.cli.result_folder import CONFIG, ResultFolder, disk_full
from tempoclust.errors import InputError, TempoclustError
from tempoclust.io.download import MIRROR_VARIABLE
from tempoclust.io.writers import write_text
from tempoclust.pipeline.job import BAD_INPUT_MARK
from tempoclust.pipeline.paths import HOME
from tempoclust.pipeline.snakemake_compat import LOG_BAD_ARGUMENT
from tempoclust.pipeline.worker import listen, serve

LINES_SHOWN = 25
SECONDS_TO_STOP = 5
PROFILES = "workflow/profiles/"


@contextmanager
def started_engine() -> Iterator["subprocess.Popen[str]"]:
    """Start Snakemake's process, which does nothing until `launch`, and ends with this block."""
    environment = dict(os.environ)
    if environment.get(MIRROR_VARIABLE):
        environment[MIRROR_VARIABLE] = str(Path(environment[MIRROR_VARIABLE]).absolute())
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "tempoclust.cli.engine"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=environment,
        encoding="utf-8",
        errors="replace",
    ) as engine:
        try:
            yield engine
        finally:
            engine.kill()


def launch(
    folder: ResultFolder,
    config: Mapping[str, Any],
    target: str,
    cores: int | None,
    snakemake_args: Sequence[str],
    engine: "subprocess.Popen[str] | None" = None,
    preloaded: Sequence[Sequence[str]] = (),
) -> None:
    """Run a target of the workflow in a folder that the caller has locked, and show progress.

    With stages of modules to preload, local jobs are forked from a worker that imports them once.
    """
    work = folder.work.absolute()
    write_text(yaml.safe_dump(config, sort_keys=False, allow_unicode=True), work / CONFIG)
    passed_on = [_with_shipped_profile(argument) for argument in snakemake_args]
    arguments = [
        target,
        *("--snakefile", str(HOME / "Snakefile")),
        *("--configfile", str(work / CONFIG)),
        *("--directory", str(work)),
        *_core_arguments(cores, passed_on),
        *("--scheduler", "greedy"),
        *("--workflow-profile", "none"),  # Else one in the current folder would apply.
        *("--nolock", "--rerun-incomplete", "--nocolor"),  # Our lock needs no unlocking by hand.
        *passed_on,
    ]
    log, lines = work / "snakemake.log", []
    with ExitStack() as stack:
        copy = stack.enter_context(log.open("w", encoding="utf-8", buffering=1))
        engine = engine or stack.enter_context(started_engine())
        assert engine.stdin is not None
        assert engine.stderr is not None
        group = stack.enter_context(_tied_group(engine, folder.lock_descriptor))
        # Arguments for Snakemake may send the jobs elsewhere. Only on Linux is a fork safe.
        warm = preloaded and not passed_on and sys.platform == "linux"
        environment = _fork_worker(group, preloaded) if warm else {}
        orders = {"group": group, "environment": environment, "arguments": arguments}
        with suppress(BrokenPipeError):  # It failed to start, and its log says why.
            print(json.dumps(orders), file=engine.stdin, flush=True)
        progress = stack.enter_context(Progress())
        for line in engine.stderr:
            copy.write(line)
            lines.append(line.rstrip())
            progress.follow(lines[-1])
        engine.wait()
    if engine.returncode:
        raise _failure(lines, log)


def _core_arguments(cores: int | None, passed_on: Sequence[str]) -> list[str]:
    """A cluster's profile knows the cores better than this machine, and an option would beat it."""
    if cores is None and any(argument.partition("=")[0] == "--profile" for argument in passed_on):
        return ["--profile", str(HOME / PROFILES / "local")]
    return ["--cores", str(cores or "all")]


def _with_shipped_profile(argument: str) -> str:
    """Let a profile have the name that it has in a checkout, wherever the package lies."""
    option, equals, path = argument.rpartition("=")
    if path.startswith(PROFILES) and not Path(path).exists() and (HOME / path).exists():
        return f"{option}{equals}{HOME / path}"
    return argument


@contextmanager
def _tied_group(engine: "subprocess.Popen[str]", lock: int) -> Iterator[int]:
    """Yield a process group for the engine and its jobs, which cannot outlive this process.

    Its watcher kills the group when its pipe from us closes, as it does even if we are killed. It
    holds the lock until then, so no job of a dead run can write into a new one.
    """
    watch = "trap '' INT TERM HUP; read -r line; kill -s KILL 0"
    with subprocess.Popen(
        ["/bin/sh", "-c", watch], stdin=subprocess.PIPE, process_group=0, pass_fds=[lock]
    ) as watcher:
        try:
            yield watcher.pid
        finally:
            if engine.poll() is None:  # Snakemake may have jobs on a cluster to cancel.
                os.killpg(watcher.pid, signal.SIGINT)
                if os.getpgid(engine.pid) != watcher.pid:
                    engine.kill()
                with suppress(subprocess.TimeoutExpired):
                    engine.communicate(timeout=SECONDS_TO_STOP)


def _fork_worker(group: int, stages: Sequence[Sequence[str]]) -> dict[str, str]:
    """Return the environment by which jobs find it. It starts with all that we have loaded."""
    listener, environment = listen()
    sys.stdout.flush()
    sys.stderr.flush()
    with listener:
        if os.fork():
            return environment
        try:
            os.setpgid(0, group)
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            # Above all the watcher's pipe, which must close when the command ends.
            nothing = os.open(os.devnull, os.O_RDWR)
            for descriptor in map(int, os.listdir("/proc/self/fd")):  # noqa: PTH208
                with suppress(OSError):
                    if descriptor < 3 or stat.S_ISFIFO(os.fstat(descriptor).st_mode):
                        os.dup2(nothing, descriptor)
            serve(listener, stages)
        finally:
            os._exit(1)


def _failure(lines: Sequence[str], log: Path) -> TempoclustError:
    for line in lines:
        if line.startswith(BAD_INPUT_MARK):
            return InputError(line.removeprefix(BAD_INPUT_MARK))
    if lines and (refusal := LOG_BAD_ARGUMENT.search(lines[-1])):
        return InputError(f"Snakemake refused what follows '--': {refusal[1]}")
    if any(re.search("No space left on device|Disk quota exceeded|disk is full", n) for n in lines):
        return disk_full(log.parents[1])
    causes = (
        n for n, line in enumerate(lines) if re.match(r"Traceback|\w*(Error|Exception)", line)
    )
    start = next(causes, -LINES_SHOWN)
    shown = "\n".join(lines[start:][:LINES_SHOWN])
    return TempoclustError(f"The workflow failed. Its whole log is {log}\n\n{shown}")
