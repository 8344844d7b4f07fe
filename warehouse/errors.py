"""The one kind of error that users see as a message, without a traceback."""


class FertempoError(Exception):
    """Something that the user can put right. The message names the file, the place and the cause."""
