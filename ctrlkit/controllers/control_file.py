"""Reads a control file."""

from ctrlkit.controllers.entries import Entry
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.yaml_file import Document


def read_control(document: Document) -> list[Entry]:
    """Return a control file's entries."""
    raise CtrlkitError(f"{document.source}: control files cannot be read yet.")
