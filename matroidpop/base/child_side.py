"""What runs in a child process. It imports only the standard library, so that the child starts quickly."""

import os
import pickle
import signal
import sys
import threading
from contextlib import suppress

#: The reply follows this mark, as start-up scripts and libraries may print to the same pipe.
REPLY = b"\0matroidpop reply\0"
PR_SET_PDEATHSIG = 1


def serve(parent: int) -> None:
    """Call the pickled function on standard input, and write its value or its error to standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # A terminal sends it to the parent too, which then ends the child.
    if sys.platform == "linux":  # The kernel can end native code that holds the GIL, which a thread cannot.
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
    try:
        with open(0, "rb", closefd=False) as request:
            function, arguments = pickle.load(request)
        threading.Thread(target=_leave_with_the_parent, args=(parent,), daemon=True).start()
        answer = pickle.dumps((function(*arguments), None), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        answer = pickle.dumps((None, error))
    with open(1, "wb", closefd=False) as reply:
        reply.writelines([REPLY, answer])
    os._exit(0)


def _leave_with_the_parent(parent: int) -> None:
    """End this process when the parent has ended. The parent holds standard input open for as long as it lives."""
    if sys.platform == "win32":
        # There, a pending read of standard input blocks the loading of libraries such as scipy's in other threads.
        import _winapi

        try:
            process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
        except OSError:  # The parent cannot be watched, so the child ends with its work.
            return
        _winapi.WaitForSingleObject(process, _winapi.INFINITE)
    else:
        os.read(0, 1)
    os._exit(1)
