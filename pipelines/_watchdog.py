"""A small process beside a run, for what the run cannot do itself: end when it is stuck, and say that it crashed.

Its standard input gets a byte for each signal that the run receives, and `ENDED` when the run ends in good order.
"""

import os
import select
import signal
import sys
import threading
import time

OWNS_PROCESS = threading.Event()
"""Set by the command line. In a user's program, a run leaves the signals alone and has no watchdog."""
ENDED = b"\0"
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
GRACE_SECONDS = 5
CRASHED = "The run was killed or crashed. The usual cause is lack of memory. `fertempo refresh` starts it again."


def watch(run: int, interrupted: str) -> str | None:
    """Wait for the end of the process `run`, and return the error to print, if any."""
    deadline = None
    while select.select([0], [], [], deadline and max(deadline - time.monotonic(), 0))[0]:
        received = os.read(0, 1)
        if received == ENDED:
            return None
        if not received:
            return interrupted if deadline else CRASHED
        if received[0] in STOP_SIGNALS:
            deadline = deadline or time.monotonic() + GRACE_SECONDS
    os.kill(run, signal.SIGKILL)
    return interrupted


if __name__ == "__main__" and (message := watch(int(sys.argv[1]), sys.argv[2])):
    print(f"Error: {message}", file=sys.stderr)
