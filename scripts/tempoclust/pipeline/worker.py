"""A warm process from which the command's local jobs are forked.

Snakemake starts an interpreter for each job's script, as usual. As it starts, that hands the script
to the worker, which has imported the libraries already, and waits. Without a worker, as under plain
Snakemake, conda or Slurm, it runs the same script itself.
"""

import marshal
import os
import socket
import struct
import sys
from collections.abc import Sequence
from typing import NoReturn

VARIABLE = "TEMPOCLUST_WORKER"
STARTUP = f"{__file__.rpartition('/')[0]}/startup"  # Importing pathlib would cost every job.
STREAMS = (1, 2)


def listen() -> tuple[socket.socket, dict[str, str]]:
    """Return a socket for `serve`, and the environment by which jobs find it.

    Its name is abstract, as only Linux has them, so that no kill can leave a file behind.
    """
    name, listener = f"tempoclust-{os.urandom(16).hex()}", socket.socket(socket.AF_UNIX)
    listener.bind(f"\0{name}")
    listener.listen()
    return listener, {
        VARIABLE: f"{name} {os.path.realpath(sys.prefix)}",
        "PYTHONPATH": os.pathsep.join(filter(None, [STARTUP, os.getenv("PYTHONPATH")])),
    }


def hand_over(name: str, script: str) -> None:
    """Have the worker run the script, and exit as it does. Return if there is none to do so."""
    with socket.socket(socket.AF_UNIX) as worker:
        if worker.connect_ex(f"\0{name}") or not _is_same_user(worker):
            return
        job = (script, os.getcwd(), dict(os.environ))  # noqa: PTH109
        socket.send_fds(worker, [b"!"], STREAMS)
        worker.sendall(marshal.dumps(job))
        status = worker.recv(1)
    if not status:
        print(
            "The job's process was killed, perhaps for want of memory.", file=sys.stderr, flush=True
        )
    os._exit(status[0] if status else 1)


def serve(listener: socket.socket, preloaded: Sequence[str]) -> NoReturn:
    """Fork for each job that connects. Only a kill ends it.

    In the pauses it imports each module of `preloaded`, and calls each module:function.
    """
    import gc
    import select
    import signal
    from contextlib import suppress
    from importlib import import_module

    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    waiting = list(preloaded)
    while True:
        if waiting and not select.select([listener], [], [], 0)[0]:
            with suppress(Exception):  # The job that needs it will say what is wrong.
                module, _, function = waiting.pop(0).partition(":")
                loaded = import_module(module)
                if function:
                    getattr(loaded, function)()
            continue
        with listener.accept()[0] as client:
            gc.freeze()  # Else a collection in the child would copy every page.
            if _is_same_user(client) and not os.fork():
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                listener.close()
                try:
                    client.sendall(bytes([_run(client)]))
                finally:
                    os._exit(0)


def _run(client: socket.socket) -> int:
    import runpy
    import traceback

    for stream, descriptor in zip(
        STREAMS, socket.recv_fds(client, 1, len(STREAMS))[1], strict=True
    ):
        os.dup2(descriptor, stream)
    try:
        script, folder, environment = marshal.load(client.makefile("rb"))
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 1
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def _is_same_user(peer: socket.socket) -> bool:
    """An abstract socket has no permissions, and what comes through it gets run."""
    credentials = peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("3i"))
    return struct.unpack("3i", credentials)[1] == os.getuid()
