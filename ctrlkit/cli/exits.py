"""How the command line ends, other than well."""

RUN_FAILED = 1
MISTAKE = 2
NOTHING_CONTROLLED = 3
INTERRUPTED = 130


class Interrupted(BaseException):
    """Ctrl-C ended a wrapped script, which has had its traceback. Typer would make an exit status of it."""
