"""The process of one task: reads it from a folder, runs it, and leaves the result there."""

import os
import pickle
import sys
import traceback
from pathlib import Path

from ctrlkit.core.errors import CtrlkitError


def main(first_path: str | None) -> None:
    """Run the task in the folder that the command line names. `first_path` goes back into `sys.path`."""
    folder, process = Path(sys.argv[1]), os.getpid()
    work = pickle.loads((folder / "task").read_bytes())
    if first_path is not None:
        sys.path.insert(0, first_path)
    try:
        result = pickle.dumps((work(), None, None))
    except CtrlkitError as error:
        result = pickle.dumps((None, None, CtrlkitError(str(error))))
    except Exception as error:
        traceback.print_exc()
        result = pickle.dumps((None, f"{type(error).__name__}: {error}", None))
    # A process that the task forked may also come back to here.
    if os.getpid() == process:
        (folder / "result").write_bytes(result)
        (folder / "ended").touch()
