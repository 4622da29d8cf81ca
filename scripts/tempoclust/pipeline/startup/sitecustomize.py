"""Python runs this as it starts, in the jobs of a command that has a worker: see ../worker.py.

A job is handed over before it imports anything. Even `socket` would double the cost of its start.
"""

import _socket
import marshal
import os
import sys


def _hand_over(name: str, script: str) -> None:
    """Have the worker run the script, and exit as it does. Return if there is none to do so."""
    worker, level = _socket.socket(_socket.AF_UNIX), _socket.SOL_SOCKET
    try:
        if worker.connect_ex(f"\0{name}"):
            return
        if (
            memoryview(worker.getsockopt(level, _socket.SO_PEERCRED, 12)).cast("I")[1]
            != os.getuid()
        ):
            return
        streams = b"".join(stream.to_bytes(4, sys.byteorder) for stream in (1, 2))
        worker.sendmsg([b"!"], [(level, _socket.SCM_RIGHTS, streams)])
        worker.sendall(marshal.dumps((script, os.getcwd(), dict(os.environ))))  # noqa: PTH109
        status = worker.recv(1)
    except ConnectionError:
        status = b""
    finally:
        worker.close()
    if not status:
        os.write(2, b"The job's process was killed, perhaps for want of memory.\n")
    os._exit(status[0] if status else 1)


_name, _, _prefix = os.environ.pop("TEMPOCLUST_SOCKET", "").partition(" ")
# A job with an environment of its own has other libraries than the worker.
if _prefix == os.path.realpath(sys.prefix) and sys.orig_argv[1:] == sys.argv[:1]:
    _hand_over(_name, sys.argv[0])

# Not handed over, so the system's own module of this name is due.
sys.path[:] = [folder for folder in sys.path if folder != __file__.rpartition("/")[0]]
_ours = sys.modules.pop(__name__)
try:
    __import__(__name__)
except ImportError as error:
    if error.name != __name__:
        raise
    sys.modules[__name__] = _ours
