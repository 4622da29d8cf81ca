"""A warm process from which the command's local jobs are forked.

Snakemake starts an interpreter for each job's script, as usual. As that starts,
startup/sitecustomize.py hands the script to the worker, which has imported the libraries already,
and waits. Without a worker, as under plain Snakemake, conda or Slurm, it runs the script itself.
"""

import gc
import marshal
import os
import runpy
import select
import signal
import socket
import struct
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

STREAMS = (1, 2)


def is_enabled() -> bool:
    """Return whether there may be a worker. Only on Linux is a fork safe."""
    return sys.platform == "linux" and os.getenv("TEMPOCLUST_WORKER") != "0"


def listen() -> tuple[socket.socket, dict[str, str]]:
    """Return a socket for `serve`, and the environment by which jobs find it.

    Its name is abstract, as only Linux has them, so that no kill can leave a file behind.
    """
    name, listener = f"tempoclust-{os.urandom(16).hex()}", socket.socket(socket.AF_UNIX)
    listener.bind(f"\0{name}")
    listener.listen()
    folders = [str(Path(__file__).with_name("startup")), os.getenv("PYTHONPATH")]
    return listener, {
        "TEMPOCLUST_SOCKET": f"{name} {os.path.realpath(sys.prefix)}",
        "PYTHONPATH": os.pathsep.join(filter(None, folders)),
    }


def serve(listener: socket.socket, stages: Sequence[Sequence[str]]) -> NoReturn:
    """Fork for each job that connects, while the stages load. Only a kill ends it.

    A stage has modules to import, and module:function to call. So that no job waits for it, a fork
    loads it, and takes over when the process before it has stopped serving.
    """
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    for stage in stages:
        elder, successor = socket.socketpair()
        if os.fork():
            successor.close()
            while elder not in select.select([listener, elder], [], [])[0]:
                _fork_job(listener, elder)
            if elder.recv(1):
                os._exit(0)
            elder.close()  # It died, perhaps for want of memory. Jobs can import for themselves.
            break
        elder.close()
        for name in stage:
            _load(name)
        with successor:
            successor.sendall(b"!")
            successor.recv(1)
    while True:
        _fork_job(listener)


def _load(name: str) -> None:
    with suppress(Exception):  # The job that needs it will say what is wrong.
        module, _, function = name.partition(":")
        loaded = import_module(module)
        if function:
            getattr(loaded, function)()


def _fork_job(listener: socket.socket, *others: socket.socket) -> None:
    with listener.accept()[0] as client:
        gc.freeze()  # Else a collection in the child would copy every page.
        if _is_same_user(client) and not os.fork():
            try:
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                for inherited in (listener, *others):
                    inherited.close()
                client.sendall(bytes([_run(client)]))
            finally:
                os._exit(0)


def _run(client: socket.socket) -> int:
    descriptors = socket.recv_fds(client, 1, len(STREAMS))[1]
    for stream, descriptor in zip(STREAMS, descriptors, strict=True):
        os.dup2(descriptor, stream)
    try:
        script, folder, environment = marshal.load(client.makefile("rb"))
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        if stop.code is None or isinstance(stop.code, int):
            return (stop.code or 0) % 256
        print(stop.code, file=sys.stderr)
        return 1
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def _is_same_user(peer: socket.socket) -> bool:
    """An abstract socket has no permissions, and what comes through it gets run."""
    credentials = peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("3I"))
    return struct.unpack("3I", credentials)[1] == os.getuid()
