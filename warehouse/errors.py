"""The errors that users see as a message, without a traceback."""

from collections.abc import Iterable


class FertempoError(Exception):
    """Something that the user can put right. The message names the file, the place and the cause."""


class RefusedSourcesError(FertempoError):
    """A fault that lies in known source files, so that the inbox can pass over them next time."""

    def __init__(self, message: str, checksums: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.checksums = frozenset(checksums)


_DISK_FULL = ("No space left", "File too large", "disk is full", "quota exceeded")


def explain(error: BaseException) -> BaseException:
    """A fault of the machine, in whatever library it was met, as a message for the user; any other error as it is."""
    import duckdb

    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, FertempoError):
        text = str(cause).partition("\n")[0]
        if any(sign in text for sign in _DISK_FULL):
            return FertempoError(f"The disk is full: {text}. Free some space and run again.")
        if "disk I/O error" in text:
            return FertempoError(f"The history of runs could not be written; the disk may be full: {text}")
        if isinstance(cause, OSError | duckdb.IOException):
            return FertempoError(f"A file could not be read or written: {text}")
        if isinstance(cause, MemoryError | duckdb.OutOfMemoryException):
            return FertempoError("The machine ran out of memory.")
        cause = cause.__cause__
    return cause or error
