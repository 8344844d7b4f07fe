"""The process that `Validator` starts. It answers requests on standard input until that closes."""

import gc
import os
import pickle
import sys
import traceback


def serve() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's print must not land among the replies
    gc.disable()  # collecting during the imports finds nothing, and costs a second
    from quality.run import run_checks
    from quality.suites import suite
    from warehouse.tables.registry import TABLES

    gc.freeze()
    gc.enable()
    while True:
        try:
            table, frames = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            reply: object = run_checks(suite(TABLES[table]), frames)
        except Exception:
            reply = traceback.format_exc()
        del frames
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except BrokenPipeError:
            return


if __name__ == "__main__":
    serve()
    os._exit(0)
